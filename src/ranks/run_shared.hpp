#pragma once

#include "ranks/share.hpp"

namespace thalweg {

/// run_and_release() on all the ranks. Rank 0 gets the summary or the error; the others are
/// Dismissed.
RunSummary run_shared(Share& share, RunOptions options, Ranks& ranks);

}  // namespace thalweg
