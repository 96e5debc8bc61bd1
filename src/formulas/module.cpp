#include <muParser.h>

#include <numbers>
#include <optional>

#include "formulas/formula.hpp"

namespace thalweg {
namespace {

class MuFormula final : public Formula {
public:
  double value() const override { return parser.Eval(); }

  Enclosure over(Interval variable) override {
    return (encloser_ ? *encloser_ : encloser_.emplace(parser)).over(variable);
  }

  mu::Parser parser;

private:
  std::optional<Encloser> encloser_;
};

ParsedFormula parse(const std::string& text, std::span<const std::string> names,
                    std::span<double> values) {
  auto formula = std::make_unique<MuFormula>();
  mu::Parser& parser = formula->parser;
  try {
    parser.DefineConst("pi", std::numbers::pi);
    for (std::size_t variable = 0; variable < names.size(); ++variable) {
      parser.DefineVar(names[variable], &values[variable]);
    }
    parser.SetExpr(text);
    parser.Eval();
  } catch (const mu::ParserError& error) {
    return {nullptr, error.GetMsg()};
  }
  const int results = parser.GetNumResults();
  return {std::move(formula), "", results};
}

}  // namespace
}  // namespace thalweg

extern "C" __attribute__((visibility("default"))) thalweg::ParseFormula* thalweg_formulas() {
  return thalweg::parse;
}
