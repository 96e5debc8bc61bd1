#include "case/entry.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <limits>

#include "case/document.hpp"

namespace thalweg {

Entry::Entry(std::shared_ptr<const Source> source, const YAML::Node& node, std::string path,
             int line, bool present)
    : source_(std::move(source)),
      node_(node),
      path_(std::move(path)),
      line_(line),
      present_(present) {}

std::filesystem::path default_data_folder() {
  const char* folder = std::getenv("THALWEG_DATA");
  return folder != nullptr ? folder : "";
}

Entry Entry::load(const std::filesystem::path& file, const CaseOptions& options) {
  Source source{file, options.data.empty() ? default_data_folder() : options.data, {}};
  source.context->rules = options.rules;
  const YAML::Node document = load_document(file);
  for (const std::string& assignment : options.overrides) {
    source.overridden_keys.push_back(apply_override(document, assignment));
  }
  return {std::make_shared<const Source>(std::move(source)), document, "", 1, true};
}

Entry Entry::parse(const std::string& text, const std::string& name) {
  return {std::make_shared<const Source>(Source{name, default_data_folder(), {}}), YAML::Load(text),
          "", 1, true};
}

Entry Entry::polling(Poll poll) const {
  Source source = *source_;
  source.poll = std::move(poll);
  return {std::make_shared<const Source>(std::move(source)), node_, path_, line_, present_};
}

Entry Entry::child(const std::string& key, const YAML::Node& node, int line, bool present) const {
  return {source_, node, path_.empty() ? key : path_ + "." + key, line, present};
}

bool Entry::is_number() const {
  return present_ && node_.IsScalar() && parse_number(trim(node_.Scalar()));
}

std::vector<std::string> Entry::keys() const {
  if (present_ && !node_.IsMap() && !node_.IsNull()) {
    expected("keys and values");
  }
  std::vector<std::string> names;
  for (const auto& pair : node_) {
    const std::string& name = pair.first.Scalar();
    if (std::find(names.begin(), names.end(), name) != names.end()) {
      child(name, pair.second, pair.first.Mark().line + 1, true).fail("this key is given twice");
    }
    names.push_back(name);
  }
  return names;
}

const Entry& Entry::allow(const std::vector<std::string>& keys) const {
  for (const std::string& name : this->keys()) {
    if (std::find(keys.begin(), keys.end(), name) == keys.end()) {
      const bool split_number = parse_number(name) && (*this)[name].node_.IsNull();
      attempt([&] {
        (*this)[name].fail(split_number ? "unknown key; a number needs a decimal point, not a comma"
                                        : "unknown key" + suggestion(name, keys));
      });
    }
  }
  return *this;
}

std::string Entry::one_of(const std::vector<std::string>& keys) const {
  std::vector<std::string> given;
  std::copy_if(keys.begin(), keys.end(), std::back_inserter(given),
               [&](const std::string& key) { return static_cast<bool>((*this)[key]); });
  if (given.size() != 1) {
    fail(fmt::format("give {} one of: {}", given.empty() ? "at least" : "only",
                     fmt::join(given.empty() ? keys : given, ", ")));
  }
  return given.front();
}

Entry Entry::operator[](const std::string& key) const {
  if (is_map()) {
    for (const auto& pair : node_) {
      if (pair.first.Scalar() == key) {
        return child(key, pair.second, pair.first.Mark().line + 1, true);
      }
    }
  }
  return child(key, YAML::Node(), line_, false);
}

Entry Entry::required(const std::string& key) const {
  Entry entry = (*this)[key];
  if (!entry) {
    fail(fmt::format("the key '{}' is missing", key));
  }
  return entry;
}

std::vector<Entry> Entry::items() const {
  if (present_ && !node_.IsSequence() && !node_.IsNull()) {
    expected("a list");
  }
  std::vector<Entry> entries;
  for (const YAML::Node& item : node_) {
    entries.push_back(child(std::to_string(entries.size()), item, item.Mark().line + 1, true));
  }
  return entries;
}

std::vector<Entry> Entry::items(std::size_t count) const {
  if (!is_list() || node_.size() != count) {
    expected(fmt::format("a list of {}", count));
  }
  return items();
}

std::string Entry::text() const {
  if (!present_ || !node_.IsScalar()) {
    expected("text");
  }
  return std::string(trim(node_.Scalar()));
}

double Entry::number() const {
  if (!is_number()) {
    expected("a number");
  }
  return *parse_number(text());
}

double Entry::positive() const {
  if (number() <= 0) {
    expected("a number above 0");
  }
  return number();
}

double Entry::not_negative() const {
  if (number() < 0) {
    expected("a number that is not negative");
  }
  return number();
}

Index Entry::count() const {
  if (number() < 1 || number() != std::floor(number()) ||
      number() > std::numeric_limits<Index>::max()) {
    expected("a whole number from 1 to 2147483647");
  }
  return static_cast<Index>(number());
}

bool Entry::flag() const {
  bool value = false;
  if (!present_ || !YAML::convert<bool>::decode(node_, value)) {
    expected("true or false");
  }
  return value;
}

Point Entry::point() const {
  const auto parts = items(2);
  return {parts[0].number(), parts[1].number()};
}

Point Entry::range() const {
  const Point ends = point();
  if (ends.x >= ends.y) {
    fail("the first end must be less than the second");
  }
  return ends;
}

double Entry::duration() const {
  if (is_number() || !node_.IsScalar()) {
    return positive();
  }
  const std::string whole = text();
  const std::size_t end = whole.find_last_of("0123456789.") + 1;
  const auto amount = parse_number(whole.substr(0, end));
  const auto factor = unit_factor(Quantity::time, whole.substr(end));
  if (!amount || !factor || *amount <= 0 || !std::isfinite(*amount * *factor)) {
    expected("a time above 0, in seconds or with s, min, h or d");
  }
  return *amount * *factor;
}

double Entry::unit(Quantity quantity) const {
  const auto factor = unit_factor(quantity, text());
  if (!factor) {
    fail("unknown unit " + excerpt(text()) + suggestion(text(), unit_names(quantity)));
  }
  return *factor;
}

std::filesystem::path Entry::file() const { return find_files(false).front(); }

std::vector<std::filesystem::path> Entry::files() const { return find_files(true); }

std::vector<std::filesystem::path> Entry::find_files(bool pattern) const {
  std::string name = text();
  std::replace(name.begin(), name.end(), '\\', '/');
  std::vector<std::string> tried;
  for (const auto& folder : {source_->file.parent_path(), source_->data}) {
    if (!tried.empty() && folder.empty()) {
      continue;
    }
    const std::filesystem::path path = folder / name;
    std::error_code ignored;
    if (std::filesystem::exists(path, ignored)) {
      return {path};
    }
    std::vector<std::filesystem::path> found;
    for (const auto& other : std::filesystem::directory_iterator(
             path.has_parent_path() ? path.parent_path() : ".", ignored)) {
      if (pattern &&
          fnmatch(path.filename().c_str(), other.path().filename().c_str(), FNM_PERIOD) == 0) {
        found.push_back(other.path());
      }
    }
    if (!found.empty()) {
      std::sort(found.begin(), found.end(),
                [](const auto& a, const auto& b) { return strverscmp(a.c_str(), b.c_str()) < 0; });
      return found;
    }
    tried.push_back(path.string());
  }
  throw MissingFile(
      fmt::format("{}: there is no file {}{}", place(), fmt::join(tried, " or "),
                  source_->data.empty() ? ", and neither --data nor THALWEG_DATA is set" : ""));
}

std::string Entry::place() const {
  const auto within = [](const std::string& inner, const std::string& outer) {
    return (inner + ".").starts_with(outer + ".");
  };
  for (const std::string& key : source_->overridden_keys) {
    // A key that the override had to create has no line of its own.
    if (within(path_, key) || (line_ <= 0 && within(key, path_))) {
      return fmt::format("{}: --set {}", source_->file.string(), path_);
    }
  }
  return fmt::format("{}:{}{}", source_->file.string(), line_, path_.empty() ? "" : ": " + path_);
}

bool Entry::attempt(const std::function<void()>& read) const {
  constexpr std::size_t most_problems = 100;
  try {
    read();
    return true;
  } catch (const InputError& error) {
    std::vector<std::string>& problems = context().problems;
    if (!context().collecting) {
      throw;
    }
    if (problems.size() < most_problems &&
        std::count(problems.begin(), problems.end(), error.what()) == 0) {
      problems.emplace_back(error.what());
      context().missing_files += dynamic_cast<const MissingFile*>(&error) != nullptr ? 1 : 0;
    }
    return false;
  }
}

void Entry::fail(const std::string& cause) const { throw InputError(place() + ": " + cause); }

void Entry::expected(const std::string& what) const {
  std::string found = "nothing";
  if (node_.IsScalar()) {
    found = excerpt(node_.Scalar());
  } else if (node_.IsSequence()) {
    found = fmt::format("a list of {}", node_.size());
  } else if (node_.IsMap()) {
    found = "keys and values";
  }
  fail(fmt::format("expected {}, found {}", what, found));
}

}  // namespace thalweg
