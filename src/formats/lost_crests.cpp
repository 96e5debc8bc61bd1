#include "formats/lost_crests.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace thalweg {
namespace {

/// A raster's rows, of which only those in use are held. NaN outside it.
class RowWindow {
public:
  explicit RowWindow(const RasterFile& file) : file_(file) {}

  const std::vector<double>& row(Index number) {
    const auto [found, is_new] = rows_.try_emplace(number, file_.frame().columns, NAN);
    if (is_new && number >= 0 && number < file_.frame().rows) {
      file_.read(0, number, 0, found->second);
    }
    return found->second;
  }

  double at(Index column, Index number) {
    return column >= 0 && column < file_.frame().columns ? row(number)[column] : NAN;
  }

  void forget_before(Index number) { rows_.erase(rows_.begin(), rows_.lower_bound(number)); }

private:
  const RasterFile& file_;
  std::map<Index, std::vector<double>> rows_;
};

/// The fine cells along an axis whose centres lie between two places, given in coarse cells.
struct FineRange {
  Index begin;
  Index end;

  FineRange(double from, double to, double ratio, Index count)
      : begin(std::max(static_cast<Index>(std::ceil(from * ratio - 0.5)), 0)),
        end(std::min(static_cast<Index>(std::ceil(to * ratio - 0.5)), count)) {}
};

/// For each cell of a coarse row, the level that water needs on the fine raster to go straight from
/// the centre of one neighbour to that of the other: along x, and along y.
std::array<std::vector<double>, 2> crest_levels(RowWindow& fine, const GridFrame& of_fine,
                                                const GridFrame& of_coarse, Index row) {
  const Point ratio{of_coarse.cell_size.x / of_fine.cell_size.x,
                    of_coarse.cell_size.y / of_fine.cell_size.y};
  const FineRange own_rows(row, row + 1, ratio.y, of_fine.rows);
  const FineRange passed_rows(row - 0.5, row + 1.5, ratio.y, of_fine.rows);
  fine.forget_before(passed_rows.begin);
  std::vector<double> along_x(of_coarse.columns, NAN);
  std::vector<double> along_y(of_coarse.columns, NAN);
  std::vector<double> tops_of_columns(of_fine.columns, NAN);
  for (Index line = passed_rows.begin; line < passed_rows.end; ++line) {
    const std::vector<double>& values = fine.row(line);
    std::transform(values.begin(), values.end(), tops_of_columns.begin(), tops_of_columns.begin(),
                   [](double value, double top) { return std::fmax(value, top); });
    const bool own = line >= own_rows.begin && line < own_rows.end;
    for (Index column = 0; own && column < of_coarse.columns; ++column) {
      const FineRange passed(column - 0.5, column + 1.5, ratio.x, of_fine.columns);
      double top = NAN;
      for (Index next = passed.begin; next < passed.end; ++next) {
        top = std::fmax(top, values[next]);
      }
      along_x[column] = std::fmin(along_x[column], top);
    }
  }
  for (Index column = 0; column < of_coarse.columns; ++column) {
    const FineRange own(column, column + 1, ratio.x, of_fine.columns);
    for (Index next = own.begin; next < own.end; ++next) {
      along_y[column] = std::fmin(along_y[column], tops_of_columns[next]);
    }
  }
  return {along_x, along_y};
}

/// How far the coarse bed, `ground(offset)` across the crest, stays below it. It is 0 for the ridge
/// of a hill, which loses a little too: there the ground goes on falling at least in proportion to
/// the distance, and the loss is at most half of the fall to the next cells.
template <class Ground>
double loss_of_embankment(double crest, const Ground& ground) {
  // Ground that is as high a little further on still holds the water back.
  double highest = NAN;
  for (int offset = -2; offset <= 2; ++offset) {
    highest = std::fmax(highest, ground(offset));
  }
  const double loss = crest - highest;
  if (!(loss > 0)) {
    return 0;
  }
  const auto fall = [&](int distance) {
    return crest - 0.5 * (ground(-distance) + ground(distance));
  };
  constexpr double less_than_double = 1.75;
  const bool narrow = less_than_double * loss > fall(1) || fall(2) < less_than_double * fall(1) ||
                      fall(4) < less_than_double * fall(2);
  return narrow ? loss : 0;
}

/// By the coarse cell's place along the crest, and then across it.
using CrestLosses = std::map<std::array<Index, 2>, double>;

/// A boulder or noise does not go on into the next cells on both sides, as an embankment does.
bool goes_on(const CrestLosses& losses, std::array<Index, 2> place, Index length) {
  const auto found_at = [&](Index along) {
    const auto next = losses.lower_bound({along, place[1] - 1});
    return along < 0 || along >= length ||
           (next != losses.end() && next->first <= std::array{along, place[1] + 1});
  };
  return found_at(place[0] - 1) && found_at(place[0] + 1);
}

}  // namespace

std::optional<LostCrest> find_lost_crest(const RasterFile& fine, const RasterFile& coarse,
                                         double metres) {
  const GridFrame& frame = coarse.frame();
  // About the accuracy of an airborne survey; less on the scale of a laboratory.
  const double least_loss = std::min(0.1, frame.cell_size.x / 20);
  RowWindow fine_rows(fine);
  RowWindow coarse_rows(coarse);
  std::array<CrestLosses, 2> losses;
  for (Index row = 0; row < frame.rows; ++row) {
    coarse_rows.forget_before(row - 4);
    const auto crests = crest_levels(fine_rows, fine.frame(), frame, row);
    for (Index column = 0; column < frame.columns; ++column) {
      for (const int axis : {0, 1}) {
        const double loss = metres * loss_of_embankment(crests[axis][column], [&](int offset) {
                              return axis == 0 ? coarse_rows.at(column + offset, row)
                                               : coarse_rows.at(column, row + offset);
                            });
        if (loss > least_loss) {
          losses[axis][axis == 0 ? std::array{row, column} : std::array{column, row}] = loss;
        }
      }
    }
  }
  std::optional<LostCrest> worst;
  for (const int axis : {0, 1}) {
    for (const auto& [place, loss] : losses[axis]) {
      if ((!worst || loss > worst->loss) &&
          goes_on(losses[axis], place, axis == 0 ? frame.rows : frame.columns)) {
        const Point cells{place[1 - axis] + 0.5, place[axis] + 0.5};
        worst = LostCrest{loss, frame.origin + frame.cell_size.x * cells};
      }
    }
  }
  return worst;
}

}  // namespace thalweg
