#include "output/balance_table.hpp"

#include <fmt/format.h>

#include <cmath>

namespace thalweg {
namespace {

std::string balance_header(const Model& model) {
  std::string header =
      "time,volume,boundary_inflow,boundary_outflow,rain,inflows,infiltration,relative_error";
  for (const Scalar& scalar : model.scalars) {
    header += fmt::format(",{0}_mass,{0}_inflow,{0}_outflow,{0}_produced", scalar.name);
  }
  return header + (model.sediment ? ",sediment_gained,sediment_inflow,sediment_outflow" : "");
}

}  // namespace

double relative_volume_error(const Balance& initial, const Balance& now) {
  const double supplied = initial.stored + now.gains();
  const double accounted = now.stored + now.losses();
  return accounted == supplied
             ? 0
             : std::abs(accounted - supplied) / (supplied != 0 ? supplied : accounted);
}

BalanceTable::BalanceTable(const std::filesystem::path& folder, const Model& model, Balance initial)
    : initial_(std::move(initial)),
      with_sediment_(model.sediment.has_value()),
      file_(folder / "balance.csv", balance_header(model)) {}

void BalanceTable::add_row(double time, const Balance& now) {
  std::string row = fmt::format("{:.12g},{},{},{},{},{},{},{:.3g}", time, now.stored,
                                now.boundary_inflow, now.boundary_outflow, now.rain, now.inflows,
                                now.infiltration, relative_volume_error(initial_, now));
  for (const ScalarBalance& scalar : now.scalars) {
    row +=
        fmt::format(",{},{},{},{}", scalar.stored, scalar.inflow, scalar.outflow, scalar.produced);
  }
  if (with_sediment_) {
    row += fmt::format(",{},{},{}", now.sediment.stored, now.sediment.inflow, now.sediment.outflow);
  }
  file_.write(row + "\n");
}

}  // namespace thalweg
