// Expressions in time: nothing may hide between the knots of their tables.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "case/expression.hpp"
#include "case/tabulate.hpp"

namespace thalweg::testing {
namespace {

Entry formula(const std::string& text) {
  return Entry::parse(fmt::format("value: \"{}\"", text), "test")["value"];
}

struct Tabulated {
  Series series;
  std::string warnings;

  Tabulated(const std::string& text, double end_time) {
    ::testing::internal::CaptureStderr();
    series = tabulate_expression(formula(text), end_time);
    warnings = ::testing::internal::GetCapturedStderr();
  }

  /// Over the pieces that begin before `time`.
  double integral(double time) const {
    double sum = 0;
    for (auto knot = series.knots.begin(); knot + 1 != series.knots.end() && knot->argument < time;
         ++knot) {
      sum += 0.5 * (knot[0].value + knot[1].value) * (knot[1].argument - knot[0].argument);
    }
    return sum;
  }
};

TEST(Pulses, KeepTheirVolumeLateInALongRun) {
  constexpr double year = 365 * 86400.0;
  const double root_pi = std::sqrt(std::numbers::pi);
  for (const auto& [text, volume] :
       {std::pair{"abs(t - 86400 * rint(t / 86400 - 0.25) - 21600) < 10 ? 3 : 0", 365 * 60.0},
        {"sin(2 * pi * t / 86400) > cos(2 * pi * 15 / 86400)", 365 * 30.0},
        {"t > 3e7 && t < 3e7 + 2 ? 50 : 0", 100.0},
        {"7 * exp(-((t - 29000123) / 4)^2)", 28 * root_pi},
        {"max(0, 5 - abs(t - 2.1e7))", 25.0},
        {"tanh(t - 1.7e7) - tanh(t - 1.7e7 - 9)", 18.0},
        {"sign(t - 3.1e7) - sign(t - 3.1e7 - 5)", 10.0}}) {
    const Tabulated table(text, year);
    EXPECT_NEAR(table.integral(year), volume, 2e-3 * volume) << text;
    EXPECT_EQ(table.warnings, "") << text;
    EXPECT_LT(table.series.knots.size(), 600000U) << text;
  }
}

TEST(Pulses, AreFoundOnTopOfASlowerChange) {
  const Tabulated table("5 + 4 * sin(t / 1e6) + 0.01 * (abs(t - 8765432) < 3)", 1e7);
  const auto after =
      std::ranges::lower_bound(table.series.knots, 8765432, {}, &Series::Knot::argument);
  EXPECT_NEAR(after->value, 5.01 + 4 * std::sin(after->argument / 1e6), 1e-9);
  EXPECT_LT(after->argument, 8765435);
}

TEST(Pulses, ThatCannotBeResolvedGetAWarning) {
  EXPECT_THAT(Tabulated("abs(t - 30000000.0001) < 1e-6", 4e7).warnings,
              ::testing::HasSubstr("pulse at t = 30000000 s"));
  // Bounds cannot tell that the two sides are the same.
  EXPECT_THAT(Tabulated("sin(t) > sin(t)", 10).warnings, ::testing::HasSubstr("may be missed"));
}

TEST(Pulses, ThatTheFirstRulesLeaveOutGetAWarning) {
  const Entry entry = formula("abs(t - 5000100) < 3");
  entry.context().rules = 1;
  ::testing::internal::CaptureStderr();
  const Series series = tabulate_expression(entry, 6e6);
  EXPECT_THAT(::testing::internal::GetCapturedStderr(), ::testing::HasSubstr("left out"));
  EXPECT_EQ(std::ranges::max(series.knots, {}, &Series::Knot::value).value, 0);
}

TEST(Pulses, AreNotSuspectedOfOrdinaryExpressions) {
  for (const char* text :
       {"sin(t) * cos(t / 3)", "t < 50 ? t : 100 - t", "t > 20 ? sqrt(t - 20) : 0",
        "t^1.5 * exp(-t / 9)", "sin(t - 33.3) / (t - 33.3)", "min(1, t / 60) * (t >= 10)",
        "(t < 7) + (t >= 7)"}) {
    EXPECT_EQ(Tabulated(text, 90).warnings, "") << text;
  }
}

TEST(Pulses, BoundsHoldEveryValueAndSlope) {
  for (const char* text :
       {"sin(3 * t) - cos(t^2)", "tan(t) + 2^t", "-t^3 + t^4 / (2 + t)",
        "abs(t) * cosh(t) - sinh(t)", "asin(t / 9) + acos(t / 8) * atan(t) + atanh(t / 7)",
        "asinh(t) * acosh(9 + t) * tanh(t)",
        "ln(9 + t) + log2(8 - t) * log10(7 + t) + log(9 - t) + sqrt(6 + t) * exp(t)",
        "min(t, 1, -t) + max(t^2, 2) * avg(t, 3) - sum(t, t)", "atan2(t, 1 - t^2)",
        "rint(t) * sign(t)", "t <= 1 || t == 2 ? (t != 0 && t > -1 ? t : 2) : 1 / t"}) {
    Expression expression(formula(text), {"t"});

    for (int piece = 0; piece < 200; ++piece) {
      const double from = -3 + 0.0271 * piece;
      const double step = 0.001 + 0.02 * (piece % 7);
      const Enclosure bounds = expression.formula().over({from, from + 10 * step});
      for (int sample = 1; sample < 9; ++sample) {
        const double value = expression({from + sample * step});
        const double slope = (expression({from + (sample + 1) * step}) - value) / step;
        ASSERT_NEAR(std::clamp(value, bounds.value.low, bounds.value.high), value, 1e-9) << text;
        ASSERT_NEAR(std::clamp(slope, bounds.slope.low, bounds.slope.high), slope, 1e-9) << text;
      }
    }
  }
}

}  // namespace
}  // namespace thalweg::testing
