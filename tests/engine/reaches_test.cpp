// Both methods for rivers against the standard step, on reaches drawn at random. THALWEG_REACHES
// sets how many.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <random>

#include "engine/standard_step.hpp"
#include "support/models.hpp"
#include "support/started.hpp"

namespace thalweg::testing {
namespace {

/// From a brook to a lowland river, with narrows, riffles and steps, from a trickle to a flood.
class RandomReach {
public:
  explicit RandomReach(unsigned seed) : random_(seed) {
    width = spread(4, 60);
    const double slope = spread(2e-4, 0.06 / width);
    const bool compound = chance(0.7);
    const CompoundSection usual{0,
                                spread(1, 1000),
                                width,
                                between(0, 2.5),
                                between(0.4, 0.8) * std::sqrt(width),
                                between(0.025, 0.05),
                                {},
                                0,
                                between(0.055, 0.12)};
    CompoundSection valley = usual;
    for (int count = 5 + static_cast<int>(between(0, 5)); count > 0; --count) {
      sections.push_back(vary(valley, compound));
      const bool step = count > 2 && chance(0.12);
      const double length = width * (step ? between(0.5, 2) : between(4, 20));
      valley.chainage += length;
      valley.bed -= step ? between(0.2, 0.6) * usual.bank : slope * length;
    }
    discharge = spread(0.01, 3) * usual.at(usual.bank).conveyance * std::sqrt(slope);
    draw_outlet(seed % 4, slope);
  }

  std::string table() const {
    std::string text = "chainage,offset,elevation,manning\n";
    for (const CompoundSection& section : sections) {
      const auto add = [&](double offset, double height, double manning) {
        text +=
            fmt::format("{},{},{},{}\n", section.chainage, offset, section.bed + height, manning);
      };
      const double run = section.side * section.bank;
      if (section.plains[0] > 0) {
        add(-run - section.plains[0], section.bank + section.plain_rise, section.plain_manning);
      }
      add(-run, section.bank, section.manning);
      add(0, 0, section.manning);
      add(section.bottom, 0, section.manning);
      add(section.bottom + run, section.bank, section.plain_manning);
      if (section.plains[1] > 0) {
        add(section.bottom + run + section.plains[1], section.bank + section.plain_rise,
            section.plain_manning);
      }
    }
    return text;
  }

  std::string case_text() const {
    return fmt::format(
        "mesh: {{channel: {{sections: sections.csv}}}}\ntime: {{end: 1e7}}\n"
        "boundaries: [{{at: upstream, type: discharge, value: {}}}, {{at: downstream, {}}}]\n",
        discharge, outlet);
  }

  std::vector<CompoundSection> sections;
  double width;
  double discharge;
  std::string outlet;
  double outlet_depth = 0;

private:
  // The standard's distributions differ from one library to the next.
  double between(double low, double high) {
    return std::lerp(low, high, static_cast<double>(random_()) / std::mt19937::max());
  }
  double spread(double low, double high) {
    return std::exp(between(std::log(low), std::log(high)));
  }
  bool chance(double odds) { return between(0, 1) < odds; }

  CompoundSection vary(CompoundSection section, bool compound) {
    const bool narrows = chance(0.2);
    section.bottom *= narrows ? between(0.25, 0.6) : between(0.8, 1.3);
    section.bed += chance(0.3) ? between(-0.3, 0.3) * section.bank : 0;
    section.bank *= between(0.85, 1.15);
    section.manning *= between(0.9, 1.1);
    for (double& plain : section.plains) {
      plain = compound && !narrows && chance(0.85) ? width * spread(0.5, 8) : 0;
    }
    section.plain_rise = chance(0.4) ? 0 : between(0.05, 0.5) * section.bank;
    return section;
  }

  void draw_outlet(unsigned kind, double slope) {
    const CompoundSection& last = sections.back();
    const auto normal_depth = [&](double fall) {
      return bisect(0, 50, [&](double depth) {
        return last.at(depth).conveyance * std::sqrt(fall) < discharge;
      });
    };
    const CompoundSection& before = sections[sections.size() - 2];
    const double fall = (before.bed - last.bed) / (last.chainage - before.chainage);
    if (kind == 0) {
      outlet = fmt::format("type: normal, slope: {}", slope);
      outlet_depth = normal_depth(slope);
    } else if (kind == 1) {
      outlet = "type: free";
      outlet_depth = fall > 0 ? normal_depth(fall) : 0;
    } else {
      outlet_depth = spread(0.4, 2.5) * normal_depth(slope);
      const double level = last.bed + outlet_depth;
      outlet = kind == 2 ? fmt::format("type: level, value: {}", level)
                         : fmt::format("type: rating, value: [[{}, 0], [{}, {}], [{}, {}]]",
                                       level - 0.7 * outlet_depth, level, discharge,
                                       level + outlet_depth, 3 * discharge);
    }
  }

  std::mt19937 random_;
};

class Reaches : public ::testing::TestWithParam<std::tuple<std::string, unsigned>> {
protected:
  /// The worst error of depth over what is allowed, in flow that is subcritical and more than a few
  /// widths below any that is not.
  double misfit(const Started& river) const {
    const std::vector<double> depths = river->field(Field::depth);
    double swiftest = 0;
    double worst = 0;
    for (Index cell = river.model().cell_count() - 1; cell >= 0; --cell) {
      const double chainage = river.model().channel->chainage(cell);
      const StandardStep::Point exact = oracle.at(chainage);
      const bool near_rapids =
          std::any_of(oracle.points().begin(), oracle.points().end(), [&](const auto& point) {
            const double distance = chainage - point.chainage;
            return point.critical && distance < 3 * reach.width &&
                   distance > -river.model().channel->length(cell);
          });
      swiftest = std::max(swiftest, exact.velocity_head);
      // Balances of energy and of momentum differ by a part of the velocity head where the section
      // changes, and a cell has one level however its bed falls.
      const auto& faces = river.model().channel->faces;
      const double allowed = 0.01 + 0.02 * exact.depth + 0.25 * swiftest +
                             0.25 * std::abs(faces[cell].bed - faces[cell + 1].bed);
      worst = std::max(worst, near_rapids ? 0 : std::abs(depths[cell] - exact.depth) / allowed);
    }
    return worst;
  }

  Started start(const std::string& initial) const {
    return Started(reach.case_text() + initial, {"scheme.method=" + std::get<0>(GetParam())},
                   reach.table());
  }

  RandomReach reach{std::get<1>(GetParam())};
  StandardStep oracle{reach.sections, reach.discharge, reach.outlet_depth};
};

TEST_P(Reaches, SettleToTheStandardStep) {
  const Started steady = start("initial: steady");
  EXPECT_LT(misfit(steady), 1);
  const std::vector<double> depths = steady->field(Field::depth);
  const double filling = steady->balance().stored / reach.discharge;
  steady->advance_to(filling);
  EXPECT_LT(distance(steady->field(Field::depth), depths), 1e-3);
  EXPECT_LT(distance(steady->field(Field::discharge), reach.discharge), 0.01 * reach.discharge);

  const Started dry = start("");
  dry->advance_to(12 * filling);
  EXPECT_LT(misfit(dry), 1);
  EXPECT_LT(distance(dry->field(Field::discharge), reach.discharge), 0.01 * reach.discharge);
  EXPECT_LT(dry.volume_error(), 1e-11);
  EXPECT_LT(dry->balance().clamped, 1e-12 * dry->balance().stored);
}

unsigned reach_count() {
  const char* wanted = std::getenv("THALWEG_REACHES");  // NOLINT(concurrency-mt-unsafe)
  return wanted != nullptr ? static_cast<unsigned>(std::stoul(wanted)) : 8;
}

INSTANTIATE_TEST_SUITE_P(Seeds, Reaches,
                         ::testing::Combine(::testing::Values("catella", "mast"),
                                            ::testing::Range(0U, reach_count())),
                         [](const auto& test) {
                           return fmt::format("{}_{}", std::get<0>(test.param),
                                              std::get<1>(test.param));
                         });

}  // namespace
}  // namespace thalweg::testing
