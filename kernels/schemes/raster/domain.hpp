// `method: godunov` on rasters.
#pragma once

#include <numeric>

#include "scalars/transport.hpp"
#include "schemes/raster/cell_kernels.hpp"
#include "schemes/shared/grid_domain.hpp"
#include "storage/teams.hpp"

namespace thalweg::kernels::raster {

template <class Real>
class RasterDomain final : public GridDomain<Real, Tiling> {
  using Base = GridDomain<Real, Tiling>;
  using Base::blocks_, Base::memory_, Base::model_, Base::ports_, Base::peaks_, Base::placement_,
      Base::sources_, Base::clock_, Base::transects_;

public:
  RasterDomain(const Model& model, Tiling&& tiling, const Plans& plans, const Host& host)
      : Base(model, std::move(tiling), plans, host),
        laws_(laws_of(model)),
        grid_(memory_, placement_, model, clock_.step_clock()),
        transport_(memory_, placement_, model, ports_.count(), false),
        port_start_(memory_.template allocate<Index>("raster::port_start", placement_.tiles() + 1)),
        port_numbers_(memory_.template allocate<Index>("raster::port_numbers", ports_.count())),
        supplied_(memory_, blocks_, placement_, plans.sources, sources_.for_cells(),
                  clock_.step_clock()),
        clamped_(memory_),
        halo_(memory_, host, halo_fields(0)) {
    this->fill_shared(plans);
    supplied_.fill();
    fill_ground(host.part);
    sort_port_faces(plans.ports);
    transport_.fill(placement_);
    halo_.fill(placement_, host.part);
    this->fill_scalars();
    fill_water(model.initial);
    relist();
    this->start_clock();
  }

  void relist() override { scan(blocks_.total, RelistBlocks<LeaveAsItIs>{blocks_, {}}); }

  /// One copy of the state is read and the other written.
  Footprint footprint() const override {
    return {memory_.bytes(),
            grid_.state.bytes() + bytes_in(grid_.bed, grid_.roughness.values, peaks_.values), true};
  }

private:
  void prepare_step() override {
    sources_.begin_step();
    supplied_.wake();
    for_each_cheap(ports_.count(), DescribeRasterPorts<Real>{grid_, laws_, ports_});
  }

  void take_step() override {
    find_outflows(ports_, {1, 0, 0.5});
    if (model_.scheme.flux == Flux::roe) {
      step_tiles<Flux::roe>();
    } else {
      step_tiles<Flux::hllc>();
    }
    transects_.tally(grid_);
    transport_.advect(grid_, ports_, sources_.for_cells(), {blocks_, blocks_, blocks_});
    transport_.mix_and_react(grid_, sources_.for_cells(), blocks_);
  }

  template <Flux Solver>
  void step_tiles() {
    halo_.update_and_exchange(
        blocks_, clock_.limit(),
        [&](const BlockList& tiles, const Buffer<std::uint64_t>& limit) {
          reduce_active_units(
              tiles,
              TileStep<Real, Solver>{grid_, laws_, sources_.for_cells(), peaks_, blocks_,
                                     ports_.faces, ports_.outflows, port_start_, port_numbers_,
                                     ports_.tally, clamped_},
              limit);
        },
        [&] { return halo_fields(download_first(clock_.step_clock()).steps); });
  }

  /// One of the three planes of the state that so many steps lead to.
  Buffer<Real> plane(std::int64_t steps, int number) const {
    const std::size_t places = grid_.state.size() / 6;
    return grid_.state.part((3 * (steps % 2) + number) * places, places);
  }

  /// Ghosts get their water from their owners, and carry its scalars themselves.
  std::vector<HaloField<Real>> halo_fields(std::int64_t steps) const {
    std::vector<HaloField<Real>> all{{plane(steps, 0)}, {plane(steps, 1)}, {plane(steps, 2)}};
    if (!model_.scalars.empty()) {
      all.push_back({grid_.outflows.numbers, 4});
    }
    transport_.add_halo_fields(all, false);
    return all;
  }

  void archive(const Archive& state) override {
    const std::int64_t steps = this->progress().steps;
    int number = 0;
    for (const char* name : {"water/depth", "water/velocity_x", "water/velocity_y"}) {
      state.column(name, plane(steps, number));
      if (state.restoring()) {
        state.on_host(plane(steps + 1, number), [&](Real* other) {
          placement_.for_cells([&](Index, Index place) { Archive::put(other[place], Real{0}); });
        });
      }
      ++number;
    }
    clamped_.archive(state);
    transport_.archive(state);
    archive_units(state, blocks_);
  }

  Balance balance_over(const OwnTotals& totals) override {
    return this->balance_of(grid_, transport_, clamped_.volume(), totals);
  }

  Buffer<Real> concentrations(int scalar) const override {
    return transport_.concentrations(scalar);
  }

  void extract(Field which, const Buffer<Index>& chosen, const Buffer<Real>& values) override {
    this->read_field(RasterCells<Real>{grid_}, which, chosen, values);
  }

  /// The copy of the depth that the next step will write. Where tiles sleep it must stay zero.
  void with_spare(const std::function<void(const Buffer<Real>&)>& use) override {
    const Buffer<Real> spare = plane(this->progress().steps + 1, 0);
    use(spare);
    for_each(placement_.places(), Clear<Real>{spare});
  }

  static Laws<Real> laws_of(const Model& model) {
    const Point size = model.raster->cell_size;
    // The bound for the five-point part, with a half more for the rest.
    const double diffusion_rate =
        3 * diffusivity(model) * (1 / square(size.x) + 1 / square(size.y));
    return {
        BodyForces<Real>(model.physics),          model.friction.law,
        static_cast<Real>(model.physics.gravity), static_cast<Real>(model.physics.eddy_viscosity),
        static_cast<Real>(diffusion_rate),        model.scheme.order == 2};
  }

  /// The bed as the kernels have it. Its differences are then exact, in single precision too.
  Real stored_bed(Index cell) const {
    return static_cast<Real>(model_.raster->bed[cell] - grid_.datum);
  }

  void fill_ground(const Part& part) {
    const std::vector<double>& bed = model_.raster->bed;
    grid_.datum = part.least(*std::min_element(bed.begin(), bed.end()));
    upload(grid_.around, placement_.surroundings());
    fill_from_host(grid_.bed.numbers, [&](Real* beds) {
      std::fill_n(beds, placement_.places(), outside_bed<Real>());
      for (const Raster::Position position : placement_.beyond_openings) {
        beds[placement_.place_at(position)] = 2 * outside_bed<Real>();
      }
      placement_.for_cells([&](Index cell, Index place) { beds[place] = stored_bed(cell); });
    });
    grid_.roughness.fill(placement_, model_.friction.coefficient,
                         [&](double value) { return roughness_of(model_, value); });
  }

  void fill_water(const InitialState& initial) override {
    const std::size_t places = placement_.places();
    fill_from_host(
        grid_.state.part(3 * (clock_.now().steps % 2) * places, 3 * places), [&](Real* state) {
          placement_.for_cells([&](Index cell, Index place) {
            const double level = initial.level_in(cell);
            const bool flooded = level > model_.raster->bed[cell];
            const double depth =
                std::isnan(level)
                    ? value_in(initial.depth, cell)
                    : (flooded ? positive_part(level - grid_.datum - stored_bed(cell)) : 0);
            state[place] = static_cast<Real>(depth);
            const auto velocity = [&](const PerCell& given) {
              return static_cast<Real>(depth > dry_depth<double>() ? value_in(given, cell) : 0);
            };
            Archive::put(state[places + place], velocity(initial.velocity_x));
            Archive::put(state[2 * places + place], velocity(initial.velocity_y));
          });
        });
    reduce_to_largest(placement_.places(), StartCells<Real>{grid_, laws_, peaks_, blocks_},
                      clock_.limit());
    halo_.agree_on_limit(clock_.limit());
  }

  void sort_port_faces(const PortPlan& plan) {
    std::vector<Index> start(port_start_.size());
    for (const PortFace& face : plan.faces) {
      ++start[face.cell / tile_cells];
    }
    std::partial_sum(start.begin(), start.end(), start.begin());
    std::vector<Index> numbers(plan.faces.size());
    for (std::size_t number = 0; number < numbers.size(); ++number) {
      numbers[--start[plan.faces[number].cell / tile_cells]] = static_cast<Index>(number);
    }
    upload(port_start_, start);
    upload(port_numbers_, numbers);
  }

  Laws<Real> laws_;
  Grid<Real> grid_;
  Transport<Grid<Real>> transport_;
  Buffer<Index> port_start_;
  Buffer<Index> port_numbers_;
  SuppliedUnits<Real> supplied_;
  ClampedWater clamped_;
  Halo<Real> halo_;
};

}  // namespace thalweg::kernels::raster

namespace thalweg::kernels {

template <class Real>
DomainPointer make_raster_domain(const Model& model, const Host& host) {
  raster::Tiling tiling(model, tile_size<Real>);
  const Plans plans(model, tiling, host);
  return std::make_unique<raster::RasterDomain<Real>>(model, std::move(tiling), plans, host);
}

}  // namespace thalweg::kernels
