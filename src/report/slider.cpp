#include "report/slider.hpp"

#include <fmt/format.h>

#include "report/markup.hpp"

namespace thalweg {

std::vector<std::size_t> choose_frames(std::size_t saved, std::size_t most) {
  const std::size_t stride = saved <= most ? 1 : (saved - 2) / (most - 1) + 1;
  std::vector<std::size_t> frames;
  for (std::size_t frame = 0; frame + 1 < saved; frame += stride) {
    frames.push_back(frame);
  }
  frames.push_back(saved - 1);
  return frames;
}

std::string html_slider(const std::vector<double>& times, const std::vector<std::size_t>& frames) {
  const TimeUnit unit = TimeUnit::for_times(times);
  std::vector<std::string> labels;
  labels.reserve(frames.size());
  for (const std::size_t frame : frames) {
    labels.push_back("t = " + unit.text(times[frame]));
  }
  std::string html = fmt::format(
      R"(<div class="slider"><button type="button">Play</button><input type="range" )"
      R"(aria-label="Time" min="0" max="{0}" value="{0}" data-labels="{1}"><output>{2}</output></div>)"
      "\n",
      frames.size() - 1, fmt::join(labels, "|"), labels.back());
  if (times.size() <= 2) {
    html += html_note("<code>output.every</code> saves times between the start and the end.");
  }
  return html + html_shortfall(frames.size(), times.size(), "saved times", "results.nc");
}

}  // namespace thalweg
