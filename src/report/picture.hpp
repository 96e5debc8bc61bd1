#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace thalweg {

struct Colour {
  std::uint8_t red = 0;
  std::uint8_t green = 0;
  std::uint8_t blue = 0;
  std::uint8_t opacity = 0;
};

struct Picture {
  int width = 0;
  std::vector<Colour> palette;
  std::vector<std::uint8_t> pixels;  ///< Numbers in the palette, row by row from the south-west.

  /// As a PNG in a `data:` address.
  std::string address() const;

  /// Of half the width and height. Of four pixels, the one that is latest in the palette stays.
  Picture halved() const;
};

}  // namespace thalweg
