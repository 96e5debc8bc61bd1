// The one place where files become text, and text becomes numbers.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace thalweg {

/// False also if the system will not say.
bool is_there(const std::filesystem::path& file);

/// With its dot, in lower case.
std::string extension_of(const std::filesystem::path& file);

std::string read_bytes(const std::filesystem::path& file);

/// To UTF-8 with \n line ends, from UTF-8, UTF-16, UTF-32 or, with a warning, Windows-1252.
std::string decode_text(std::string bytes, const std::filesystem::path& file);

inline std::string read_text(const std::filesystem::path& file) {
  return decode_text(read_bytes(file), file);
}

/// Strips spaces, tabs and no-break spaces.
std::string_view trim(std::string_view text);

std::string lower_case(std::string_view text);

/// The pieces between the separators. One at the very end is not followed by an empty piece.
std::vector<std::string> split_at(const std::string& text, char separator);

/// A finite number with a decimal point, and nothing else.
std::optional<double> parse_number(std::string_view text);

/// Text from a file, made short and printable for a message.
std::string excerpt(std::string_view text);

/// ". Did you mean 'x'?" if one of `known` is close to `word`, and otherwise a list of them.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

template <class Item>
std::vector<std::string> names_in(const std::map<std::string, Item>& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const auto& item : items) {
    names.push_back(item.first);
  }
  return names;
}

// These throw InputError.
[[noreturn]] void refuse_file(const std::filesystem::path& file, const std::string& cause);
[[noreturn]] void refuse_line(const std::filesystem::path& file, std::int64_t line,
                              const std::string& cause);

/// Tells the user, on standard error, of something that was read but may not be what they meant.
void warn(const std::string& message);

/// For a process that would only repeat the warnings of another.
void silence_warnings();

}  // namespace thalweg
