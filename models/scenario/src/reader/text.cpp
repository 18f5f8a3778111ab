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
#include "stockproof/scenario.hpp"

namespace stockproof::detail {
namespace {

using namespace std::string_view_literals;

// UTF-32 first: its little-endian mark begins with UTF-16's.
constexpr std::array<Encoding, 5> kMarked{{{"UTF-32LE", "\xff\xfe\0\0"sv},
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
  std::ifstream in(file, std::ios::binary);
  if (!in) throw InputError("", "cannot be opened: " + std::generic_category().message(errno));
  return read_all(in);
}

Encoding detect_encoding(std::string_view bytes) {
  for (const Encoding& encoding : kMarked) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  // Without a mark, an ASCII first character shows UTF-16 by its zero byte.
  if (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0) return {"UTF-16LE", {}};
  if (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0) return {"UTF-16BE", {}};
  return {"UTF-8", {}};
}

Decoder::Decoder(const char* encoding) : converter_(iconv_open("UTF-8", encoding)) {
  if (reinterpret_cast<std::intptr_t>(converter_) == -1)
    throw InputError("", fmt::format("this system cannot read {}; save it as UTF-8", encoding));
}

Decoder::~Decoder() {
  iconv_close(converter_);
}

bool Decoder::append(std::string_view bytes, std::string& text) {
  pending_ += bytes;
  std::size_t unread = pending_.size();
  std::size_t room = 3 * unread;
  text.resize(text.size() + room);
  char* from = pending_.data();
  char* to = text.data() + text.size() - room;
  const bool valid =
      iconv(converter_, &from, &unread, &to, &room) != static_cast<std::size_t>(-1) ||
      errno == EINVAL;
  text.resize(text.size() - room);
  pending_.erase(0, pending_.size() - unread);
  return valid;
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
