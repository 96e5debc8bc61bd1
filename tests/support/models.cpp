#include "support/models.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "mesh/outline.hpp"
#include "mesh/rectangle.hpp"

namespace thalweg::testing {
namespace {

Variant lcd(bool from_vertices, bool at_vertices, bool end_points) {
  const auto letter = [](bool vertices, const char* otherwise) {
    return vertices ? "v" : otherwise;
  };
  return {std::string("lcd_") + letter(from_vertices, "c") + letter(at_vertices, "m") +
              letter(end_points, "m"),
          [=](Model& model) {
            model.scheme.limiter = Limiter::lcd;
            model.scheme.slopes_from_vertices = from_vertices;
            model.scheme.limit_at_vertices = at_vertices;
            model.scheme.fluxes_at_end_points = end_points;
          },
          false};
}

Variant friction(const std::string& name, FrictionLaw law, double coefficient) {
  return {name, [=](Model& model) {
            model.friction = {law, std::vector<double>(model.cell_count(), coefficient)};
          }};
}

/// Joins pairs of the irregular triangles back into quadrilaterals.
void join_pairs(Mesh& mesh, const std::function<bool()>& chosen) {
  std::vector<std::array<Index, 4>> cells;
  for (std::size_t first = 0; first < mesh.cells.size(); first += 2) {
    const auto& a = mesh.cells[first];
    const auto& b = mesh.cells[first + 1];
    if (chosen()) {
      cells.push_back({a[0], a[1], a[2], b[1]});
    } else {
      cells.insert(cells.end(), {a, b});
    }
  }
  mesh.cells = cells;
  connect(mesh);
}

std::vector<Variant> options() {
  return {
      {"defaults", [](Model&) {}},
      {"roe", [](Model& model) { model.scheme.flux = Flux::roe; }},
      {"first_order", [](Model& model) { model.scheme.order = 1; }},
      {"rk4", [](Model& model) { model.scheme.stepping = Stepping::rk4; }, false},
      {"wbap", [](Model& model) { model.scheme.limiter = Limiter::wbap; }, false},
      {"barth_at_vertices", [](Model& model) { model.scheme.limit_at_vertices = true; }, false},
      {"roe_wbap_rk4",
       [](Model& model) {
         model.scheme.flux = Flux::roe;
         model.scheme.limiter = Limiter::wbap;
         model.scheme.stepping = Stepping::rk4;
       },
       false},
      lcd(false, false, false),

      lcd(false, true, false),
      lcd(false, true, true),
      lcd(true, false, false),

      lcd(true, true, false),
      lcd(true, true, true),
      {"vmm_with_scalars_cvm",
       [](Model& model) {
         lcd(true, false, false).apply(model);
         model.scheme.scalar_limit_at_vertices = true;
       },
       false},
      {"scalars_vmm",
       [](Model& model) {
         model.scheme.scalar_limiter = Limiter::lcd;
         model.scheme.scalar_slopes_from_vertices = true;
       },
       false},
      {"frictionless", [](Model& model) { model.friction = {}; }},
      friction("drag", FrictionLaw::drag, 0.01),
      friction("haaland", FrictionLaw::haaland, 0.02),
      {"wind",
       [](Model& model) {
         model.physics.wind_stress = {1e-3, -2e-3};
       }},
      {"coriolis", [](Model& model) { model.physics.coriolis = 0.3; }},
      {"viscosity", [](Model& model) { model.physics.eddy_viscosity = 0.05; }},
      {"dispersion",
       [](Model& model) {
         for (Scalar& scalar : model.scalars) {
           scalar.dispersion_xx = scalar.dispersion_yy = 0.1;
         }
       }},
      {"rain_and_inflow",
       [](Model& model) {
         model.scalars[0].initial = {0};
         model.rain = {{{{{0, 2e-3}, {0.7, 0}}}}, {}};
         model.inflows = {
             {{0, 1, model.cell_count() - 1}, {{{0, 0}, {1, 0.3}}}, {{}, Series::constant(0.9)}}};
       }},
      {"infiltration",
       [](Model& model) {
         model.infiltration = {{1e-3}, {0.2}, {0.3}};
       }},
      {"reaction", [](Model& model) {
         model.scalars[1].decay = 0.2;
         model.scalars[1].source.assign(model.cell_count(), 0.1);
       }}};
}

/// Those that local steps treat in some way of their own, once more with them.
std::vector<Variant> with_local_steps(std::vector<Variant> all) {
  const std::set<std::string> names{"defaults",        "lcd_cmm",      "frictionless",
                                    "haaland",         "viscosity",    "dispersion",
                                    "rain_and_inflow", "infiltration", "reaction"};
  for (const Variant& variant : std::vector<Variant>(all)) {
    if (names.contains(variant.name)) {
      all.push_back({variant.name + "_local",
                     [apply = variant.apply](Model& model) {
                       apply(model);
                       model.scheme.local_steps = true;
                     },
                     false});
    }
  }
  return all;
}

}  // namespace

const std::vector<Variant>& variants() {
  static const std::vector<Variant> all = with_local_steps(options());
  return all;
}

namespace {

class Dice {
public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  double operator()(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_()) / std::mt19937::max();
  }

  /// A wave of height 1 in some direction.
  std::function<double(Point)> hills() {
    const Point wave{(*this)(-1, 1), (*this)(-1, 1)};
    return
        [wave, phase = (*this)(0, 7)](Point point) { return std::sin(dot(wave, point) + phase); };
  }

  std::function<double(Point)> ground() {
    return [this, first = hills(), second = hills()](Point point) {
      return 0.6 * first(point) + 0.4 * second(point) + (*this)(-0.15, 0.15);
    };
  }

private:
  std::mt19937 engine_;
};

void pour_water(Model& model, Dice& random) {
  const auto swell = random.hills();
  const auto current = random.hills();
  model.friction.law = FrictionLaw::manning;
  model.scalars = {{"uniform", {0.7}}, {"random"}};
  for (Index cell = 0; cell < model.cell_count(); ++cell) {
    const Point point = model.centroid(cell);
    model.initial.level.push_back(point.x < 5 ? 0.7 + 0.3 * swell(point) : random(-0.8, -0.4));
    model.initial.velocity_x.push_back(2 * current(point) + random(-0.3, 0.3));
    model.initial.velocity_y.push_back(swell(point) + random(-0.3, 0.3));
    model.friction.coefficient.push_back(random(0.01, 0.05));
    model.scalars[1].initial.push_back(random(0, 1));
  }
}

}  // namespace

Model random_model(unsigned seed, Index columns, Index rows) {
  Dice random(seed);
  Model model;
  Mesh& mesh = model.mesh;
  mesh = rectangle_mesh({{0, 0}, {12, 10}}, columns, rows, CellShape::irregular);
  for (Point& node : mesh.nodes) {
    const bool inner = node.x > 0 && node.x < 12 && node.y > 0 && node.y < 10;
    node = inner ? node + Point{random(-0.03, 0.03), random(-0.03, 0.03)} : node;
  }
  join_pairs(mesh, [&] { return random(0, 1) < 0.5 * (seed % 3); });
  std::transform(mesh.nodes.begin(), mesh.nodes.end(), mesh.bed.begin(), random.ground());
  pour_water(model, random);
  return model;
}

Model random_raster(unsigned seed, Index columns, Index rows) {
  Dice random(seed);
  const auto ground = random.ground();
  Model model;
  Raster& raster =
      model.raster.emplace(Raster{{}, {12.0 / columns, 10.0 / rows}, columns, rows, {}, {}});
  for (Index row = 0; row < raster.rows; ++row) {
    for (Index column = 0; column < raster.columns; ++column) {
      if (const double chance = random(0, 1); chance > 0.03) {
        raster.add_cell({column, row},
                        ground(raster.centre({column, row})) + (chance > 0.97 ? 3 : 0));
      }
    }
  }
  pour_water(model, random);
  return model;
}

std::vector<PerCell*> fields_of(Model& model) {
  std::vector<PerCell*> fields{&model.initial.depth, &model.initial.level,
                               &model.initial.velocity_x, &model.initial.velocity_y,
                               &model.friction.coefficient};
  for (Scalar& scalar : model.scalars) {
    fields.insert(fields.end(), {&scalar.initial, &scalar.source});
  }
  std::erase_if(fields, [](const PerCell* field) { return field->size() <= 1; });
  return fields;
}

std::vector<Index> quarter_turn(Model& model) {
  const Raster old = *model.raster;
  Raster& raster = model.raster.emplace(
      Raster{{}, {old.cell_size.y, old.cell_size.x}, old.rows, old.columns, {}, {}});
  std::vector<Index> old_numbers;
  std::vector<Index> new_numbers(old.bed.size());
  for (Index row = 0; row < raster.rows; ++row) {
    for (Index column = 0; column < raster.columns; ++column) {
      if (const Index cell = old.cell_at({row, old.rows - 1 - column}); cell != none) {
        new_numbers[cell] = raster.cell_count();
        old_numbers.push_back(cell);
        raster.add_cell({column, row}, old.bed[cell]);
      }
    }
  }
  for (PerCell* field : fields_of(model)) {
    const PerCell values = *field;
    std::transform(old_numbers.begin(), old_numbers.end(), field->begin(),
                   [&](Index cell) { return values[cell]; });
  }
  std::swap(model.initial.velocity_x, model.initial.velocity_y);
  for (double& velocity : model.initial.velocity_x) {
    velocity = -velocity;
  }
  model.physics.wind_stress = {-model.physics.wind_stress.y, model.physics.wind_stress.x};
  for (Boundary& boundary : model.boundaries) {
    for (Side& side : boundary.sides) {
      side = {new_numbers[side.cell], (side.number + 1) % 4};
    }
  }
  for (Inflow& inflow : model.inflows) {
    std::transform(inflow.cells.begin(), inflow.cells.end(), inflow.cells.begin(),
                   [&](Index cell) { return new_numbers[cell]; });
  }
  return old_numbers;
}

void open_sides(Model& model, unsigned seed) {
  const std::vector<Series> carried{
      Series::constant(model.scalars.empty() ? 0 : model.scalars[0].initial[0]),
      {{{0, 0.2}, {1, 0.9}}}};
  std::vector<Boundary> all{{BoundaryType::discharge, {}, {{{0, 0}, {0.3, 4}}}, {}, 0, carried},
                            {BoundaryType::free, {}},
                            {BoundaryType::level, {}, {{{0, 0}, {0.5, 0.5}}}, {}, 0, carried},
                            {BoundaryType::rating, {}, {{{-0.5, 0}, {1, 5}}}},
                            {BoundaryType::wave, {}, {{{0, 0.1}, {0.4, 0.4}}}, {}, 0, carried}};
  if (model.friction.law != FrictionLaw::frictionless) {
    all.push_back({BoundaryType::normal, {}, {}, {}, 0.01});
  }
  for (Boundary& boundary : all) {
    boundary.concentrations.resize(std::min(boundary.concentrations.size(), model.scalars.size()));
  }
  for (const char* side : {"west", "east", "south", "north"}) {
    model.boundaries.push_back(all[(seed + model.boundaries.size()) % all.size()]);
    model.boundaries.back().sides = Outline::of(model).named(side);
  }
}

void rotate(Model& model, double angle) {
  const auto turned = [&](Point a) {
    return Point{a.x * std::cos(angle) - a.y * std::sin(angle),
                 a.x * std::sin(angle) + a.y * std::cos(angle)};
  };
  std::transform(model.mesh.nodes.begin(), model.mesh.nodes.end(), model.mesh.nodes.begin(),
                 turned);
  InitialState& initial = model.initial;
  initial.velocity_x.resize(model.cell_count(), value_in(initial.velocity_x, 0));
  initial.velocity_y.resize(model.cell_count(), value_in(initial.velocity_y, 0));
  for (Index cell = 0; cell < model.mesh.cell_count(); ++cell) {
    const Point velocity = turned({initial.velocity_x[cell], initial.velocity_y[cell]});
    initial.velocity_x[cell] = velocity.x;
    initial.velocity_y[cell] = velocity.y;
  }
  model.physics.wind_stress = turned(model.physics.wind_stress);
}

double distance(const std::vector<double>& a, const std::vector<double>& b) {
  double greatest = a.size() == b.size() && !a.empty() ? 0 : HUGE_VAL;
  for (std::size_t item = 0; item < std::min(a.size(), b.size()); ++item) {
    greatest = std::isnan(a[item]) != std::isnan(b[item])
                   ? HUGE_VAL
                   : std::max(greatest, std::abs(a[item] - b[item]));
  }
  return greatest;
}

double distance(const std::vector<double>& a, double value) {
  return distance(a, std::vector<double>(a.size(), value));
}

}  // namespace thalweg::testing
