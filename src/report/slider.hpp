// The slider through the saved times. It shows the elements whose `data-frame` is its position.
#pragma once

#include <string>
#include <vector>

namespace thalweg {

/// The numbers of the first of `saved` frames, of the last, and of others evenly between them.
std::vector<std::size_t> choose_frames(std::size_t saved, std::size_t most = 250);

std::string html_slider(const std::vector<double>& times, const std::vector<std::size_t>& frames);

}  // namespace thalweg
