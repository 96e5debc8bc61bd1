// `thalweg verify --as-printed`
#pragma once

namespace thalweg {

struct Arguments;

/// verify_command(), with each paper's checks also run by its own scheme.
int verify_as_printed_command(const Arguments& arguments);

}  // namespace thalweg
