#include "output/balance_table.hpp"

#include <fmt/format.h>

#include <cmath>

namespace thalweg {

double relative_volume_error(const Balance& initial, const Balance& now) {
  const double supplied = initial.stored + now.gains();
  return supplied == 0 ? 0 : std::abs(now.stored + now.losses() - supplied) / supplied;
}

BalanceTable::BalanceTable(const std::filesystem::path& folder, const Balance& initial)
    : initial_(initial), file_(folder / "balance.csv") {
  file_.write("time,volume,boundary_inflow,boundary_outflow,relative_error\n");
}

void BalanceTable::add_row(Engine& engine) {
  const Balance now = engine.balance();
  file_.write(fmt::format("{:.12g},{},{},{},{:.3g}\n", engine.progress().time, now.stored,
                          now.boundary_inflow, now.boundary_outflow,
                          relative_volume_error(initial_, now)));
}

}  // namespace thalweg
