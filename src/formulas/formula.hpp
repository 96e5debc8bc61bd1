// muParser, as a module that is loaded when it is needed. Linked in, it would start the OpenMP
// runtime with the program, before run/threads.hpp can say how idle threads should wait.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "formulas/enclosure.hpp"

namespace thalweg {

class Formula {
public:
  virtual ~Formula() = default;

  /// At the variables' present values.
  virtual double value() const = 0;

  /// For a formula in one variable. See Encloser.
  virtual Enclosure over(Interval variable) = 0;
};

struct ParsedFormula {
  std::unique_ptr<Formula> formula;  ///< Null if there is a `fault`.
  std::string fault;
  int results = 0;  ///< Between its commas.
};

/// The `values` of the variables must outlive the formula.
using ParseFormula = ParsedFormula(const std::string& text, std::span<const std::string> names,
                                   std::span<double> values);

ParseFormula& formula_parser();

}  // namespace thalweg
