#include "report/picture.hpp"

#include <png.h>
#include <yaml-cpp/binary.h>

#include <algorithm>

#include "thalweg/errors.hpp"

namespace thalweg {

std::string Picture::address() const {
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width;
  image.height = pixels.size() / width;
  image.format = PNG_FORMAT_RGBA_COLORMAP;
  image.flags = PNG_IMAGE_FLAG_FAST;
  image.colormap_entries = palette.size();
  std::vector<unsigned char> bytes(PNG_IMAGE_PNG_SIZE_MAX(image));
  png_alloc_size_t size = bytes.size();
  const int upwards = -width;
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), upwards,
                                palette.data()) == 0) {
    throw RunError(std::string("a map of the report cannot be drawn: ") + image.message);
  }
  return "data:image/png;base64," + YAML::EncodeBase64(bytes.data(), size);
}

Picture Picture::halved() const {
  const int height = static_cast<int>(pixels.size()) / width;
  Picture half{(width + 1) / 2, palette, {}};
  half.pixels.resize(half.width * ((height + 1) / 2));
  for (int row = 0; row < height; ++row) {
    for (int column = 0; column < width; ++column) {
      std::uint8_t& pixel = half.pixels[row / 2 * half.width + column / 2];
      pixel = std::max(pixel, pixels[row * width + column]);
    }
  }
  return half;
}

}  // namespace thalweg
