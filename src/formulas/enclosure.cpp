#include "formulas/enclosure.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

namespace thalweg {
namespace {

constexpr Interval unbounded{-HUGE_VAL, HUGE_VAL};

Interval hull(std::initializer_list<double> values) {
  if (std::any_of(values.begin(), values.end(), [](double value) { return std::isnan(value); })) {
    return unbounded;
  }
  return {std::min(values), std::max(values)};
}

Interval hull(Interval a, Interval b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }
Interval exactly(double value) { return {value, value}; }

Interval operator+(Interval a, Interval b) { return hull({a.low + b.low, a.high + b.high}); }
Interval operator-(Interval a) { return {-a.high, -a.low}; }

Interval operator*(Interval a, Interval b) {
  // An infinite end stands for a finite number that is not known.
  const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  return hull(
      {times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)});
}

/// Of a function that is monotonic on each side of 0.
template <class Function>
Interval image(Interval x, const Function& function) {
  return hull({function(x.low), function(x.high), function(std::clamp(0.0, x.low, x.high))});
}

Interval power(Interval x, double exponent) {
  return exponent < 0 && x.holds(0)
             ? unbounded
             : image(x, [&](double base) { return std::pow(base, exponent); });
}

/// Whether the interval holds `phase` plus some multiple of `period`.
bool meets(Interval x, double phase, double period) {
  return std::floor((x.high - phase) / period) >= std::ceil((x.low - phase) / period);
}

/// Of the sine or the cosine, which has a maximum at `crest`.
Interval sinusoid(Interval x, double (*function)(double), double crest) {
  using std::numbers::pi;
  const Interval ends = hull({function(x.low), function(x.high)});
  return {meets(x, crest + pi, 2 * pi) ? -1 : ends.low, meets(x, crest, 2 * pi) ? 1 : ends.high};
}

Interval sine(Interval x) { return sinusoid(x, std::sin, std::numbers::pi / 2); }
Interval cosine(Interval x) { return sinusoid(x, std::cos, 0); }

Enclosure constant_at(double value) { return {exactly(value), {}}; }
Enclosure stepwise(Interval value) { return {value, value.width() == 0 ? Interval{} : unbounded}; }

Enclosure operator+(const Enclosure& a, const Enclosure& b) {
  return {a.value + b.value, a.slope + b.slope};
}
Enclosure operator-(const Enclosure& a) { return {-a.value, -a.slope}; }
Enclosure operator*(const Enclosure& a, const Enclosure& b) {
  return {a.value * b.value, a.slope * b.value + a.value * b.slope};
}

Enclosure power(const Enclosure& x, double exponent) {
  return {power(x.value, exponent), exactly(exponent) * power(x.value, exponent - 1) * x.slope};
}

Enclosure power(const Enclosure& base, const Enclosure& exponent) {
  if (exponent.value.width() == 0) {
    return power(base, exponent.value.low);
  }
  const Enclosure product =
      exponent * Enclosure{image(base.value, [](double x) { return std::log(x); }),
                           power(base.value, -1) * base.slope};
  const Interval value = image(product.value, [](double x) { return std::exp(x); });
  return {value, value * product.slope};
}

Enclosure condition(bool surely, bool possibly) {
  return stepwise({surely ? 1.0 : 0.0, possibly ? 1.0 : 0.0});
}
bool surely_true(const Enclosure& x) { return !x.value.holds(0); }
bool possibly_true(const Enclosure& x) { return x.value.low != 0 || x.value.high != 0; }

Enclosure apply_operator(mu::ECmdCode code, const Enclosure& a, const Enclosure& b) {
  const Interval x = a.value;
  const Interval y = b.value;
  const bool equal = x.low == y.high && x.high == y.low;
  const bool overlap = x.low <= y.high && y.low <= x.high;
  switch (code) {
    case mu::cmADD:
      return a + b;
    case mu::cmSUB:
      return a + -b;
    case mu::cmMUL:
      return a * b;
    case mu::cmDIV:
      // As the parser rounds it, where the divisor is a constant.
      return y.width() == 0
                 ? Enclosure{hull({x.low / y.low, x.high / y.low}), a.slope * exactly(1 / y.low)}
                 : a * power(b, -1);
    case mu::cmPOW:
      return power(a, b);
    case mu::cmLT:
      return condition(x.high < y.low, x.low < y.high);
    case mu::cmLE:
      return condition(x.high <= y.low, x.low <= y.high);
    case mu::cmGT:
      return apply_operator(mu::cmLT, b, a);
    case mu::cmGE:
      return apply_operator(mu::cmLE, b, a);
    case mu::cmEQ:
      return condition(equal, overlap);
    case mu::cmNEQ:
      return condition(!overlap, !equal);
    case mu::cmLAND:
      return condition(surely_true(a) && surely_true(b), possibly_true(a) && possibly_true(b));
    case mu::cmLOR:
      return condition(surely_true(a) || surely_true(b), possibly_true(a) || possibly_true(b));
    default:
      return stepwise(unbounded);
  }
}

Enclosure choose(const Enclosure& test, const Enclosure& then, const Enclosure& otherwise) {
  if (surely_true(test)) {
    return then;
  }
  return possibly_true(test) ? stepwise(hull(then.value, otherwise.value)) : otherwise;
}

Enclosure greater_of(const Enclosure& a, const Enclosure& b) {
  if (a.value.low >= b.value.high || b.value.low >= a.value.high) {
    return a.value.low >= b.value.high ? a : b;
  }
  return {{std::max(a.value.low, b.value.low), std::max(a.value.high, b.value.high)},
          hull(a.slope, b.slope)};
}

/// The derivatives of the functions that, like them, are monotonic on each side of 0.
const std::map<std::string, double (*)(double)>& derivatives() {
  static const std::map<std::string, double (*)(double)> all{
      {"abs", [](double x) { return x < 0 ? -1.0 : 1.0; }},
      {"sqrt", [](double x) { return 0.5 / std::sqrt(x); }},
      {"exp", [](double x) { return std::exp(x); }},
      {"ln", [](double x) { return 1 / x; }},
      {"log", [](double x) { return 1 / x; }},
      {"log2", [](double x) { return std::numbers::log2e / x; }},
      {"log10", [](double x) { return std::numbers::log10e / x; }},
      {"asin", [](double x) { return 1 / std::sqrt(1 - x * x); }},
      {"acos", [](double x) { return -1 / std::sqrt(1 - x * x); }},
      {"atan", [](double x) { return 1 / (1 + x * x); }},
      {"sinh", [](double x) { return std::cosh(x); }},
      {"cosh", [](double x) { return std::sinh(x); }},
      {"tanh", [](double x) { return std::pow(std::cosh(x), -2); }},
      {"asinh", [](double x) { return 1 / std::sqrt(x * x + 1); }},
      {"acosh", [](double x) { return 1 / std::sqrt(x * x - 1); }},
      {"atanh", [](double x) { return 1 / (1 - x * x); }}};
  return all;
}

/// A sign before a term is a function without a name.
Enclosure apply_function(const std::string& name, const mu::generic_callable_type& callable,
                         const Enclosure& x) {
  const auto function = [&](double argument) { return callable.call_fun<1>(argument); };
  if (name.empty()) {
    return constant_at(function(1)) * x;
  }
  if (name == "sin") {
    return {sine(x.value), cosine(x.value) * x.slope};
  }
  if (name == "cos") {
    return {cosine(x.value), -sine(x.value) * x.slope};
  }
  if (name == "tan" && !meets(x.value, std::numbers::pi / 2, std::numbers::pi)) {
    return {image(x.value, function), power(cosine(x.value), -2) * x.slope};
  }
  if (name == "rint" || name == "sign") {
    return stepwise(image(x.value, function));
  }
  const auto derivative = derivatives().find(name);
  return derivative == derivatives().end()
             ? stepwise(unbounded)
             : Enclosure{image(x.value, function), image(x.value, derivative->second) * x.slope};
}

Enclosure angle_of(const Enclosure& y, const Enclosure& x) {
  if (y.value.holds(0) && x.value.low <= 0) {
    return stepwise({-std::numbers::pi, std::numbers::pi});
  }
  return {
      hull({std::atan2(y.value.low, x.value.low), std::atan2(y.value.low, x.value.high),
            std::atan2(y.value.high, x.value.low), std::atan2(y.value.high, x.value.high)}),
      (x.value * y.slope + -y.value * x.slope) * power(power(x.value, 2) + power(y.value, 2), -1)};
}

Enclosure apply_to_list(const std::string& name, std::span<const Enclosure> arguments) {
  if (name == "atan2") {
    return angle_of(arguments[0], arguments[1]);
  }
  if (name != "min" && name != "max" && name != "sum" && name != "avg") {
    return stepwise(unbounded);
  }
  Enclosure result = arguments.front();
  for (const Enclosure& next : arguments.subspan(1)) {
    if (name == "min" || name == "max") {
      result = name == "max" ? greater_of(result, next) : -greater_of(-result, -next);
    } else {
      result = result + next;
    }
  }
  return name == "avg" ? constant_at(1 / static_cast<double>(arguments.size())) * result : result;
}

}  // namespace

Encloser::Encloser(const mu::Parser& parser) : parser_(parser) {
  for (const auto& [name, callback] : parser.GetFunDef()) {
    function_names_[callback.GetAddr()] = name;
  }
}

// The parser's byte code is in reverse Polish notation. Both branches of a choice are worked out.
Enclosure Encloser::over(Interval variable) {
  const Enclosure own{variable, exactly(1)};
  stack_.clear();
  const auto top = [&](std::size_t count) { return std::span(stack_).last(count); };
  const auto replace = [&](std::size_t count, Enclosure result) {
    stack_.resize(stack_.size() - count);
    stack_.push_back(result);
  };
  for (const mu::SToken* token = parser_.GetByteCode().GetBase(); token->Cmd != mu::cmEND;
       ++token) {
    switch (token->Cmd) {
      case mu::cmVAL:
        stack_.push_back(constant_at(token->Val.data2));
        break;
      case mu::cmVAR:
        stack_.push_back(own);
        break;
      case mu::cmVARMUL:
        stack_.push_back(own * constant_at(token->Val.data) + constant_at(token->Val.data2));
        break;
      case mu::cmVARPOW2:
      case mu::cmVARPOW3:
      case mu::cmVARPOW4:
        stack_.push_back(power(own, 2 + token->Cmd - mu::cmVARPOW2));
        break;
      case mu::cmIF:
      case mu::cmELSE:
        break;
      case mu::cmENDIF:
        replace(3, choose(top(3)[0], top(3)[1], top(3)[2]));
        break;
      case mu::cmFUNC: {
        const std::string& name = function_names_[reinterpret_cast<void*>(token->Fun.cb._pRawFun)];
        const std::size_t count = std::abs(token->Fun.argc);  // Negative for a list of any length.
        replace(count, token->Fun.argc == 1 ? apply_function(name, token->Fun.cb, stack_.back())
                                            : apply_to_list(name, top(count)));
        break;
      }
      default:
        replace(2, apply_operator(token->Cmd, top(2)[0], top(2)[1]));
    }
  }
  return stack_.back();
}

}  // namespace thalweg
