#pragma once

#include <string>

namespace stockproof::cli {

/// Throws InputError, naming the option, if the folder is missing or the file may not be replaced.
void require_writable(const std::string& option, const std::string& path, bool may_replace);

/// Whether the two names lead to one file, which need not exist yet.
bool is_same_file(const std::string& one, const std::string& other);

/// Writes all of the text or, with an InputError, leaves the file as it was.
void write_whole(const std::string& option, const std::string& path, const std::string& text);

}  // namespace stockproof::cli
