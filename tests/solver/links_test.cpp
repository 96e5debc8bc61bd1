// Domains that are joined by a link must behave as the whole would.
#include <gmock/gmock.h>

#include "output/balance_table.hpp"
#include "support/models.hpp"
#include "support/saved_state.hpp"
#include "support/systems.hpp"
#include "verify/riemann_solution.hpp"

namespace thalweg::testing {
namespace {

using ::testing::HasSubstr;

/// The integral of the error of a field over all the domains.
template <class Exact>
double error_of(Solver& solver, Field field, const Exact& exact) {
  double sum = 0;
  for (std::size_t number = 0; number < solver.system().domains.size(); ++number) {
    const Model& model = solver.system().domains[number];
    const PerCell expected = along(model, exact);
    const std::vector<double> found = solver.domain(number).field(field);
    for (Index cell = 0; cell < model.cell_count(); ++cell) {
      sum += std::abs(found[cell] - expected[cell]) * model.area(cell);
    }
  }
  return sum;
}

void advance_conserving(Solver& solver, double time) {
  const Balance first = solver.balance();
  solver.advance_to(time);
  EXPECT_LT(relative_volume_error(first, solver.balance()), 1e-13);
  EXPECT_LT(solver.balance().clamped, 1e-15);
}

std::string dam_break(double tailwater) {
  return fmt::format("initial: {{depth: 'x < 8 ? 1 : {}'}}", tailwater);
}

class Linked : public ::testing::TestWithParam<std::pair<Strip, Strip>> {
protected:
  static Solver cut_at(double x, const std::string& rest, const std::string& west = "",
                       const std::string& east = "") {
    return Solver(cut_strip(GetParam().first, GetParam().second, x, rest, west, east),
                  device_under_test());
  }
};

TEST_P(Linked, PassADamBreakAsTheWholeDoes) {
  for (const double tailwater : {0.0, 0.05, 0.5}) {
    const RiemannSolution solution({1, 0}, {tailwater, 0}, 9.81);
    const auto exact = [&](double x) { return solution.at((x - 8) / 1.8).depth; };
    double of_whole = 0;
    for (const Strip& strip : {GetParam().first, GetParam().second}) {
      Solver whole(strip.model(0, 20, 100, dam_break(tailwater)), device_under_test());
      whole.advance_to(1.8);
      of_whole = std::max(of_whole, error_of(whole, Field::depth, exact));
    }
    for (const double cut : {6.0, 8.0, 10.0}) {
      SCOPED_TRACE(fmt::format("tailwater {}, cut at {}", tailwater, cut));
      Solver solver = cut_at(cut, dam_break(tailwater));
      advance_conserving(solver, 1.8);
      EXPECT_LT(error_of(solver, Field::depth, exact), 2 * of_whole);
      EXPECT_EQ(solver.balance().gains(), 0);
      EXPECT_GT(solver.domain(0).balance().boundary_outflow, 0.1);
    }
  }
}

TEST_P(Linked, ResumeToTheSameBits) {
  Solver unbroken = cut_at(10, dam_break(0));
  unbroken.advance_towards(5, 37);
  SavedState halfway(unbroken);
  Solver resumed(unbroken.system(), device_under_test());
  resumed.restore(halfway);
  EXPECT_EQ(resumed.advance_to(5).steps, unbroken.advance_to(5).steps);
  EXPECT_EQ(SavedState(resumed).differences(SavedState(unbroken)), "");
}

TEST_P(Linked, KeepALakeAtRest) {
  for (const double cut : {5.0, 9.6, 12.0}) {
    Solver solver = cut_at(
        cut, "bed: '1000 + 0.4 * sin(x) + (x > 9.9 && x < 11 ? 1 : 0)'\ninitial: {level: 1000.3}");
    advance_conserving(solver, 20);
    EXPECT_LT(error_of(solver, Field::max_speed, [](double) { return 0; }), 1e-9) << cut;
  }
}

TEST_P(Linked, CarryUniformFlowEitherWay) {
  for (const auto& [slope, way] : {std::pair{0.002, 1}, {0.002, -1}, {0.05, 1}}) {
    SCOPED_TRACE(fmt::format("slope {}, way {}", slope, way));
    const double depth = std::pow(0.03 * 0.2 / std::sqrt(slope), 0.6);
    const std::string inlet = fmt::format("type: discharge, value: 0.2, depth: {}}}", depth);
    const std::string outlet = fmt::format("type: normal, slope: {}}}", slope);
    Solver solver = cut_at(
        10, fmt::format("bed: '{} * x'\nfriction: {{manning: 0.03}}", -way * slope),
        "{at: west, " + (way > 0 ? inlet : outlet), "{at: east, " + (way > 0 ? outlet : inlet));
    solver.advance_to(400);
    EXPECT_LT(error_of(solver, Field::depth, [&](double) { return depth; }), 0.005 * 20 * depth);
    EXPECT_LT(relative_volume_error({}, solver.balance()), 1e-12);
  }
}

TEST_P(Linked, DrainAHillWithoutMakingWater) {
  for (const char* bed : {"-0.3 * x", "0.3 * x", "-0.3 * abs(x - 10.1)"}) {
    SCOPED_TRACE(bed);
    Solver solver = cut_at(
        10, fmt::format("bed: '{}'\nfriction: {{manning: 0.01}}\ninitial: {{depth: 0.02}}", bed));
    advance_conserving(solver, 60);
    const double lesser =
        std::min(solver.domain(0).balance().stored, solver.domain(1).balance().stored);
    EXPECT_TRUE(lesser < 0.004 || std::string(bed).find("abs") != std::string::npos) << lesser;
  }
}

INSTANTIATE_TEST_SUITE_P(
    Schemes, Linked,
    ::testing::Values(std::pair{by_catella, by_catella}, std::pair{on_quads, on_quads},
                      std::pair{on_triangles, on_triangles}, std::pair{on_raster, on_raster},
                      std::pair{by_upwind, by_upwind}, std::pair{by_catella, on_raster},
                      std::pair{Strip{"rk4", "quads", "{stepping: rk4}"}, by_upwind}),
    [](const auto& test) { return test.param.first.name + "_" + test.param.second.name; });

TEST(Links, CarryAScalarAndKeepItInRange) {
  for (const auto& [first, second] :
       {std::pair{on_triangles, on_raster}, {on_raster, by_upwind}, {by_upwind, on_quads}}) {
    Solver solver(
        cut_strip(first, second, 10,
                  dam_break(0.1) +
                      "\nscalars: [{name: dye, initial: 'x < 8'}, {name: salt, initial: 35}]"),
        device_under_test());
    solver.advance_to(12);
    const Balance balance = solver.balance();
    EXPECT_NEAR(balance.scalars[0].stored, 8, 1e-12);
    EXPECT_EQ(balance.scalars[0].inflow, 0);
    EXPECT_GT(solver.domain(1).balance().scalars[0].stored, 1);
    for (const int domain : {0, 1}) {
      EXPECT_LE(distance(solver.domain(domain).field({Field::concentration, 0}), 0.5), 0.5 + 1e-14);
      EXPECT_EQ(distance(solver.domain(domain).field({Field::concentration, 1}), 35), 0);
    }
  }
}

/// Also along the link, since the current crosses it at an angle.
TEST(Links, FromADomainToItselfMakeItPeriodic) {
  for (const char* shape : {"triangles", "raster"}) {
    Model model = Scratch()
                      .read(fmt::format(R"(
mesh: {{rectangle: {{x: [0, 8], y: [0, 6], cells: [8, 6], shape: {}}}}}
initial: {{depth: 1, velocity_x: 2, velocity_y: -1}}
boundaries: [{{at: west, type: free, name: w}}, {{at: east, type: free, name: e}},
             {{at: south, type: free, name: s}}, {{at: north, type: free, name: n}}]
time: {{end: 9}})",
                                        shape))
                      .model;
    for (Boundary& boundary : model.boundaries) {
      boundary.type = BoundaryType::port;
    }
    Solver solver(System{{model}, {{"w", "e"}, {"n", "s"}}}, device_under_test());
    advance_conserving(solver, 9);
    EXPECT_LT(distance(solver.domain().field(Field::velocity_x), 2), 1e-12);
    EXPECT_LT(distance(solver.domain().field(Field::velocity_y), -1), 1e-12);
    EXPECT_NEAR(solver.domain().balance().boundary_outflow, 9 * (6 * 2 + 8 * 1), 1e-10);
  }
}

TEST(Links, AreNotNeededForDomainsToShareAClock) {
  const Strip by_mast{"mast", "channel", "{method: mast}"};
  Solver solver(System{{by_mast.model(0, 20, 100, dam_break(0.5)),
                        on_raster.model(0, 20, 100, dam_break(0.5))}},
                device_under_test());
  advance_conserving(solver, 1.8);
  const RiemannSolution solution({1, 0}, {0.5, 0}, 9.81);
  // As if each of the two bores were a cell out of place, and each rarefaction.
  EXPECT_LT(
      error_of(solver, Field::depth, [&](double x) { return solution.at((x - 8) / 1.8).depth; }),
      4 * 0.2 * 0.25);
  EXPECT_EQ(solver.domain(0).progress().steps, solver.domain(1).progress().steps);
}

TEST(Links, ThatCannotWorkAreRefused) {
  const auto refusal_after = [](const std::function<void(System&)>& spoil) {
    System system = cut_strip(on_quads, by_catella, 10, "");
    spoil(system);
    return refusal([&] { return Solver(system, device_under_test()); });
  };
  EXPECT_EQ(refusal_after([](System&) {}), "");
  EXPECT_THAT(refusal_after([](System& s) { s.domains.clear(); }), HasSubstr("no domain"));
  EXPECT_THAT(refusal_after([](System& s) { s.links.clear(); }), HasSubstr("has no link"));
  EXPECT_THAT(refusal_after([](System& s) { s.links[0].to = "uper"; }),
              HasSubstr("'uper' is no port"));
  EXPECT_THAT(refusal_after([](System& s) { s.links[0].to = "upper"; }), HasSubstr("two links"));
  EXPECT_THAT(refusal_after([](System& s) { s.domains[1].boundaries[0].name = "upper"; }),
              HasSubstr("two things are named"));
  EXPECT_THAT(refusal_after([](System& s) {
                s.domains[0].boundaries[0].sides.push_back({0, 0});
              }),
              HasSubstr("pairs of equal length"));
  EXPECT_THAT(refusal_after([](System& s) { s.domains[0].physics.gravity = 9.8; }),
              HasSubstr("same gravity"));
  EXPECT_THAT(refusal_after([](System& s) { s.domains[0].scalars = {{"dye"}}; }),
              HasSubstr("same scalars"));
  EXPECT_THAT(refusal_after([](System& s) { s.domains[0].scheme.local_steps = true; }),
              HasSubstr("local steps do not go"));
  EXPECT_THAT(refusal_after([](System& s) { s.domains[0].physics.eddy_viscosity = 1; }),
              HasSubstr("do not go with"));
  EXPECT_THAT(refusal_after([](System& s) { s.domains[1].scheme.method = Method::mast; }),
              HasSubstr("mast does not support links"));
  const Model lone = cut_strip(on_quads, on_quads, 10, "").domains[0];
  EXPECT_THAT(refusal([&] { make_engine(lone); }), HasSubstr("has no link"));
}

}  // namespace
}  // namespace thalweg::testing
