#include "output_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "stockproof/detail/names.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::cli {

namespace fs = std::filesystem;

void require_writable(const std::string& option, const std::string& path, bool may_replace) {
  std::error_code absent;
  const std::string shown = detail::printable(path);
  if (!fs::is_directory(fs::absolute(path).parent_path(), absent)) {
    throw InputError(option, "cannot write " + shown + ": its folder does not exist");
  }
  if (!fs::exists(path, absent)) return;
  if (!fs::is_regular_file(path, absent))
    throw InputError(option, shown + " is not a regular file");
  if (!may_replace) throw InputError(option, shown + " exists; give another name, or add --force");
}

bool is_same_file(const std::string& one, const std::string& other) {
  if (one.empty() || other.empty() || one == "-" || other == "-") return false;
  std::error_code absent;
  return fs::equivalent(one, other, absent) ||
         fs::absolute(one).lexically_normal() == fs::absolute(other).lexically_normal();
}

void write_whole(const std::string& option, const std::string& path, const std::string& text) {
  const fs::path target = fs::weakly_canonical(path);
  const fs::path draft = target.string() + "." + std::to_string(getpid()) + ".part";
  std::ofstream file(draft, std::ios::binary);
  file << text;
  file.close();
  std::error_code error(file ? 0 : errno, std::generic_category());
  if (file) fs::rename(draft, target, error);
  if (file && !error) return;
  std::error_code ignored;
  fs::remove(draft, ignored);
  throw InputError(option, "cannot write " + detail::printable(path) + ": " + error.message());
}

}  // namespace stockproof::cli
