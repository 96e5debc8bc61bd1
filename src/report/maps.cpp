#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/legend.hpp"
#include "report/relief.hpp"
#include "report/sections.hpp"
#include "report/slider.hpp"

namespace thalweg {
namespace {

/// What all of a run's maps have: the extent, the scale, and marks for gauges and limiting cells.
class MapFrame {
public:
  MapFrame(const EndedRun& run, const PixelGrid& grid) : grid_(grid), box_(grid.box()) {
    constexpr std::size_t most_gauges = 200;
    const Model& model = run.simulation.model;
    origin_ = model.origin();
    for (std::size_t number = 0; number < std::min(model.gauges.size(), most_gauges); ++number) {
      const Gauge& gauge = model.gauges[number];
      gauges += mark("gauge", gauge.position, as_text(gauge.name, 40));
    }
    int rank = 0;
    for (const auto& limiter : run.summary["step_limiters"]) {
      limiters += mark("limiter", model.centroid(limiter["cell"]), std::to_string(++rank));
    }
  }

  std::string html(const std::string& layers, const std::string& legend) const {
    constexpr double tallest = 680;  // CSS pixels.
    const Point size = box_.size();
    const double bar = round_down(size.x / 3.5);
    const double stretch = size.x / size.y / grid_.shape();
    const Point low = origin_ + box_.low;
    return fmt::format(
        R"(<figure class="map" data-extent="{} {} {} {}"><div class="sheet" style="max-width:{:.0f}px">)"
        R"(<div class="window" style="aspect-ratio:{:.5f}"><div class="ground">{}</div></div>)"
        R"(<div class="scale" data-metres="{}"><i style="width:{:.3f}%"></i><span>{} m</span></div>)"
        R"(<div class="tools"><button type="button" aria-label="Zoom in">+</button>)"
        R"(<button type="button" aria-label="Zoom out">−</button><span>North is up.{}</span>)"
        "<output></output></div></div>{}</figure>\n",
        low.x, low.y, size.x, size.y, tallest * grid_.shape(), grid_.shape(), layers, bar,
        100 * bar / size.x, as_figure(bar),
        std::abs(stretch - 1) < 0.01
            ? ""
            : fmt::format(" The scale is for x; y is drawn at {} times that.",
                          as_figure(stretch, 3)),
        legend);
  }

  std::string gauges;
  std::string limiters;

private:
  std::string mark(const char* kind, Point point, const std::string& label) const {
    return fmt::format(
        R"(<div class="{0}" title="{3}" style="left:{1:.3f}%;bottom:{2:.3f}%"><span>{3}</span></div>)",
        kind, 100 * (point.x - box_.low.x) / box_.size().x,
        100 * (point.y - box_.low.y) / box_.size().y, label);
  }

  const PixelGrid& grid_;
  Box box_;
  Point origin_;
};

std::string layer(const Picture& picture, const std::string& attributes) {
  return fmt::format("<img {} src=\"{}\">\n", attributes, picture.address());
}

/// The frames of the depth. Over a sea or a lake that hides the waves, so its change is shown too.
class Film {
public:
  Film(const SavedFields& saved, const PixelGrid& grid, const Legend& depth, PixelValues greatest)
      : saved_(saved), grid_(grid), legends_{depth}, start_(grid.sample(saved.source("depth", 0))) {
    const auto wet = [&](const PixelValues& values) {
      return std::count_if(values.begin(), values.end(),
                           [&](float value) { return value >= depth.threshold(); });
    };
    if (2 * wet(start_) > wet(greatest)) {
      legends_.push_back(Legend::of_change(change_to(std::move(greatest))));
    }
  }

  std::string html(const MapFrame& map, std::size_t bytes) {
    const std::vector<double> times = saved_.times();
    std::vector<std::size_t> frames = choose_frames(times.size());
    std::vector<std::string> layers(legends_.size());
    for (std::size_t done = 0; done < frames.size();) {
      std::size_t size = 0;
      const std::vector<Picture> pictures = paint(frames[done]);
      for (std::size_t number = 0; number < layers.size(); ++number) {
        size += (layers[number] +=
                 layer(pictures[number], fmt::format(R"(alt="" data-frame="{}"{})", done,
                                                     done + 1 < frames.size() ? " hidden" : "")))
                    .size();
      }
      ++done;
      // Start again as soon as the rate shows that they will not fit: coarser, and then fewer.
      if (size / done * frames.size() > bytes && (!halved_ || frames.size() > 2)) {
        const std::size_t fitting = std::max<std::size_t>(bytes * done / size * 3 / 4, 2);
        frames = halved_ ? choose_frames(times.size(), fitting) : frames;
        halved_ = true;
        layers.assign(layers.size(), "");
        done = 0;
      }
    }
    std::string html = html_slider(times, frames);
    for (std::size_t number = 0; number < layers.size(); ++number) {
      html += map.html(layers[number], legends_[number].html());
    }
    return html;
  }

private:
  PixelValues change_to(PixelValues depth) const {
    std::transform(depth.begin(), depth.end(), start_.begin(), depth.begin(),
                   [&](float now, float then) {
                     return std::max(now, then) >= legends_[0].threshold() ? now - then : NAN;
                   });
    return depth;
  }

  std::vector<Picture> paint(std::size_t frame) const {
    PixelValues depth = grid_.sample(saved_.source("depth", frame));
    std::vector<Picture> pictures{legends_[0].paint(depth, grid_.width())};
    if (legends_.size() > 1) {
      pictures.push_back(legends_[1].paint(change_to(std::move(depth)), grid_.width()));
    }
    for (std::size_t number = 0; halved_ && number < pictures.size(); ++number) {
      pictures[number] = pictures[number].halved();
    }
    return pictures;
  }

  const SavedFields& saved_;
  const PixelGrid& grid_;
  std::vector<Legend> legends_;
  PixelValues start_;
  bool halved_ = false;
};

}  // namespace

std::string map_sections(const EndedRun& run, const PixelGrid& grid, PeakMaps peaks,
                         std::size_t bytes) {
  const Model& model = run.simulation.model;
  const SavedFields saved(run.folder, model);
  const MapFrame map(run, grid);
  const auto peak = [&](const char* name, PixelGrid::Keep keep) {
    return peaks.contains(name) ? std::move(peaks[name]) : grid.sample(saved.source(name), keep);
  };
  const PixelValues greatest = peak("max_depth", PixelGrid::Keep::highest);
  // Water that was there at the start, and never rose, keeps its time of 0.
  PixelValues arrival = peak("arrival_time", PixelGrid::Keep::lowest);
  std::ranges::transform(arrival, peak("wave_arrival_time", PixelGrid::Keep::lowest),
                         arrival.begin(),
                         [](float wet, float risen) { return std::fmax(wet, risen); });
  const Legend depths = Legend::of_depth(greatest, model.arrival_depth);
  const Legend times =
      Legend::of_arrival(arrival, TimeUnit::for_run(run.record.summary.progress.time));

  std::string html = fmt::format(
      "<style>.ground{{background-image:url({})}}</style>\n",
      shade_relief(grid, model.raster ? grid.sample(saved.source("bed")) : grid.mesh_bed())
          .address());
  const auto peak_map = [&](const PixelValues& values, const Legend& legend, const char* what,
                            const std::string& marks) {
    const std::string attributes = fmt::format(R"(alt="Map of the {}")", what);
    return map.html(layer(legend.paint(values, grid.width()), attributes) + marks, legend.html());
  };
  const std::string depth_note = html_note(
      fmt::format("Over every step. A pixel is {} by {} m, and shows the deepest of its cells.",
                  as_figure(grid.pixel_size().x, 3), as_figure(grid.pixel_size().y, 3)));
  const std::string arrival_note = html_note(fmt::format(
      "When the water first stood {} m higher than at the start.{}", as_figure(model.arrival_depth),
      map.limiters.empty()
          ? ""
          : R"( The numbered rings are where <a href="#steps">the step was limited</a>.)"));
  html += html_section("max-depth", "Maximum depth",
                       peak_map(greatest, depths, "maximum depth", map.gauges) + depth_note);
  html += html_section("arrival-time", "Arrival time",
                       peak_map(arrival, times, "arrival time", map.limiters) + arrival_note);
  return html +
         html_section("frames", "Through time",
                      is_chosen("depth", run.simulation)
                          ? Film(saved, grid, depths, greatest).html(map, bytes - html.size())
                          : html_note("This needs <code>depth</code> among "
                                      "<code>output.variables</code>."));
}

}  // namespace thalweg
