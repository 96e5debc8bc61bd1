// Interval arithmetic on an expression in one variable: what it can do between two samples.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace mu {
class Parser;
}

namespace thalweg {

struct Interval {
  double low = 0;
  double high = 0;

  double width() const { return high - low; }
  bool holds(double value) const { return low <= value && value <= high; }
};

/// Bounds of a function and of its derivative. Where it may jump, the slope is unbounded.
struct Enclosure {
  Interval value;
  Interval slope;
};

class Encloser {
public:
  /// The parser must have evaluated its expression once, and must outlive this.
  explicit Encloser(const mu::Parser& parser);

  /// The bounds are safe but not tight; they close in as the interval shrinks.
  Enclosure over(Interval variable);

private:
  const mu::Parser& parser_;
  std::map<const void*, std::string> function_names_;
  std::vector<Enclosure> stack_;
};

}  // namespace thalweg
