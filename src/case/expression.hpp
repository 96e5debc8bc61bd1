#pragma once

#include <initializer_list>
#include <memory>
#include <string>
#include <vector>

#include "case/entry.hpp"
#include "formulas/formula.hpp"

namespace thalweg {

/// A formula from a case file. A plain number is one too.
class Expression {
public:
  Expression(const Entry& entry, const std::vector<std::string>& variables);
  Expression(const Expression&) = delete;
  Expression& operator=(const Expression&) = delete;

  /// Takes the variables in their order; further values are ignored. Fails unless finite.
  double operator()(std::initializer_list<double> values);

  /// The same, but it may return a value that is not finite.
  double unchecked(std::initializer_list<double> values);

  /// A plain number has none.
  Formula& formula() const { return *formula_; }

private:
  Entry entry_;
  std::vector<std::string> names_;
  std::vector<double> values_;
  double number_ = 0;
  std::unique_ptr<Formula> formula_;
};

}  // namespace thalweg
