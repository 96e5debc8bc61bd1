// The classes into which a map divides its values, and their colours.
#pragma once

#include "report/markup.hpp"
#include "report/picture.hpp"
#include "report/pixel_grid.hpp"

namespace thalweg {

class Legend {
public:
  /// Its first class begins at `arrival_depth`, or lower if that would hide much of the water.
  static Legend of_depth(const PixelValues& greatest, double arrival_depth);
  static Legend of_arrival(const PixelValues& times, TimeUnit unit);

  /// For falls and rises of the size of these `rises`.
  static Legend of_change(const PixelValues& rises);

  /// The least value that is not in the first class.
  double threshold() const { return edges_.front(); }

  Picture paint(const PixelValues& values, int width) const;
  std::string html() const;

private:
  /// The next class, which ends where the one after it begins.
  void add(double from, Colour colour, std::string label);

  std::string title_;
  std::vector<float> edges_;               ///< Between the classes.
  std::vector<Colour> palette_{Colour{}};  ///< No value, and then each class.
  std::vector<std::string> labels_;        ///< Of each class; one without is not listed.
};

}  // namespace thalweg
