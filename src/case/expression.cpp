#include "case/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thalweg {
namespace {

/// muParser takes "x = 5" as an assignment, and "1 < x < 2" as always true.
void refuse_traps(const Entry& entry, const std::string& text) {
  std::vector<int> comparisons{0};  // In each open bracket, since the last &&, ||, ?, : or comma.
  for (std::size_t next = 0; next < text.size(); ++next) {
    const char letter = text[next];
    if (letter == '(') {
      comparisons.push_back(0);
    } else if (letter == ')' && comparisons.size() > 1) {
      comparisons.pop_back();
    } else if (std::string_view("&|?:,").find(letter) != std::string_view::npos) {
      comparisons.back() = 0;
    } else if (std::string_view("<>=!").find(letter) != std::string_view::npos) {
      if (text[next + 1] == '=') {
        ++next;
      } else if (letter == '=') {
        entry.fail("write == to compare, in " + excerpt(text));
      }
      if (++comparisons.back() > 1) {
        entry.fail("write a < x && x < b for a range, in " + excerpt(text));
      }
    }
  }
}

}  // namespace

Expression::Expression(const Entry& entry, const std::vector<std::string>& variables)
    : entry_(entry), names_(variables), values_(variables.size()) {
  if (entry.is_number()) {
    number_ = entry.number();
    return;
  }
  if (entry.is_list() || entry.is_map()) {
    entry.expected("a number or an expression");
  }
  const std::string text = entry.text();
  refuse_traps(entry, text);
  ParsedFormula parsed = formula_parser()(text, names_, values_);
  formula_ = std::move(parsed.formula);
  if (!formula_) {
    entry.fail(fmt::format("cannot read {}: {} (the variables here are {})", excerpt(text),
                           parsed.fault, fmt::join(names_, ", ")));
  }
  if (parsed.results != 1) {
    entry.fail("a number needs a decimal point, not a comma, in " + excerpt(text));
  }
}

double Expression::unchecked(std::initializer_list<double> values) {
  if (!formula_) {
    return number_;
  }
  std::copy_n(values.begin(), values_.size(), values_.begin());
  return formula_->value();
}

double Expression::operator()(std::initializer_list<double> values) {
  const double result = unchecked(values);
  if (!std::isfinite(result)) {
    std::vector<std::string> where;
    for (std::size_t variable = 0; variable < names_.size(); ++variable) {
      where.push_back(fmt::format("{} = {:.9g}", names_[variable], values_[variable]));
    }
    entry_.fail(fmt::format("{} has no finite value at {}", excerpt(entry_.text()),
                            fmt::join(where, ", ")));
  }
  return result;
}

}  // namespace thalweg
