#include "text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <system_error>

#include "stockproof/detail/limits.hpp"
#include "stockproof/detail/names.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {
namespace {

using namespace std::string_view_literals;

// UTF-32 first: its little-endian mark begins with UTF-16's.
constexpr std::array<std::pair<const char*, std::string_view>, 5> kMarked{
    {{"UTF-32LE", "\xff\xfe\0\0"sv},
     {"UTF-32BE", "\0\0\xfe\xff"sv},
     {"UTF-16LE", "\xff\xfe"sv},
     {"UTF-16BE", "\xfe\xff"sv},
     {"UTF-8", "\xef\xbb\xbf"sv}}};

void require_small(std::size_t size) {
  if (size > limits::kFileBytes) {
    throw InputError("",
                     fmt::format("is larger than the limit of {} MiB", limits::kFileBytes >> 20U));
  }
}

// glibc's iconv passes codes beyond U+10FFFF.
bool is_within_unicode(std::string_view text) {
  return std::ranges::adjacent_find(text, [](unsigned char lead, unsigned char next) {
           return lead > 0xf4 || (lead == 0xf4 && next >= 0x90);
         }) == text.end();
}

std::string read_all(std::istream& in) {
  std::string bytes;
  std::array<char, 1U << 14U> block{};
  while (in.read(block.data(), block.size()) || in.gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(in.gcount()));
    require_small(bytes.size());
  }
  if (in.bad()) throw InputError("", "cannot be read: " + std::generic_category().message(errno));
  return bytes;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& file) {
  if (file == "-") return read_all(std::cin);
  // libc++ would open a folder, and find it empty.
  if (std::error_code absent; std::filesystem::is_directory(file, absent))
    throw InputError("", "cannot be read, as it is a folder");
  std::ifstream in(file, std::ios::binary);
  if (!in) throw InputError("", "cannot be opened: " + std::generic_category().message(errno));
  return read_all(in);
}

Encoding detect_encoding(std::string_view bytes) {
  for (const auto& [name, mark] : kMarked) {
    if (bytes.starts_with(mark)) return {name, mark};
  }
  // Without a mark, an ASCII first character shows the encoding by its zero bytes.
  if (bytes.size() >= 4 && bytes[0] != 0 && bytes.substr(1, 3) == "\0\0\0"sv)
    return {"UTF-32LE", {}};
  if (bytes.size() >= 4 && bytes[3] != 0 && bytes.starts_with("\0\0\0"sv)) return {"UTF-32BE", {}};
  if (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0) return {"UTF-16LE", {}};
  if (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0) return {"UTF-16BE", {}};
  return {"UTF-8", {}};
}

Decoder::Decoder(const std::string& encoding, bool forgiving)
    : converter_(iconv_open("UTF-8", encoding.c_str())),
      forgiving_(forgiving),
      keeps_ascii_(encoding == "UTF-8" || encoding == "WINDOWS-1252") {
  if (reinterpret_cast<std::intptr_t>(converter_) == -1)
    throw InputError(
        "", fmt::format("this system knows no encoding {}; iconv --list names those it has",
                        in_quotes(encoding)));
}

Decoder::~Decoder() {
  iconv_close(converter_);
}

bool Decoder::append(std::string_view bytes, std::string& text) {
  if (keeps_ascii_ && pending_.empty() &&
      std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80; })) {
    text += bytes;
    return true;
  }
  pending_ += bytes;
  std::size_t unread = pending_.size();
  std::size_t room = 4 * unread;
  const std::size_t start = text.size();
  text.resize(text.size() + room);
  char* from = pending_.data();
  char* to = text.data() + text.size() - room;
  bool valid = true;
  while (iconv(converter_, &from, &unread, &to, &room) == static_cast<std::size_t>(-1) &&
         errno != EINVAL) {
    valid = forgiving_ && errno == EILSEQ;
    if (!valid) break;
    const auto byte = static_cast<unsigned char>(*from++);
    *to++ = static_cast<char>(0xc0U | byte >> 6U);
    *to++ = static_cast<char>(0x80U | (byte & 0x3fU));
    --unread;
    room -= 2;
    ++stray_bytes_;
  }
  text.resize(text.size() - room);
  pending_.erase(0, pending_.size() - unread);
  return valid && is_within_unicode(std::string_view(text).substr(start));
}

std::string decode_text(std::string_view bytes) {
  require_small(bytes.size());
  if (std::ranges::all_of(bytes, [](unsigned char byte) { return byte > 0 && byte < 0x80; }))
    return std::string(bytes);
  const Encoding encoding = detect_encoding(bytes);
  Decoder decoder(encoding.name);
  std::string text;
  if (!decoder.append(bytes.substr(encoding.mark.size()), text) || decoder.in_mid_letter()) {
    throw InputError("", fmt::format("line {} is not valid {} text; save the file as UTF-8",
                                     std::ranges::count(text, '\n') + 1, encoding.name));
  }
  return text;
}

}  // namespace stockproof::detail
