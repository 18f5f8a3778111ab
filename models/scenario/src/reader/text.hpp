#pragma once

#include <iconv.h>

#include <string>
#include <string_view>

namespace stockproof::detail {

struct Encoding {
  std::string name;
  std::string_view mark;
};

/// From the first bytes of a file. UTF-8 unless they show otherwise.
Encoding detect_encoding(std::string_view bytes);

/// Turns bytes into UTF-8, a piece at a time.
class Decoder {
 public:
  /// If `forgiving`, a byte that the encoding does not have is read as Latin-1.
  explicit Decoder(const std::string& encoding, bool forgiving = false);
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder();

  /// False at bytes that the encoding does not have.
  bool append(std::string_view bytes, std::string& text);
  [[nodiscard]] bool in_mid_letter() const { return !pending_.empty(); }
  [[nodiscard]] std::size_t stray_bytes() const { return stray_bytes_; }

 private:
  iconv_t converter_;
  std::string pending_;
  bool forgiving_;
  bool keeps_ascii_;
  std::size_t stray_bytes_ = 0;
};

/// UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32. Throws InputError.
std::string decode_text(std::string_view bytes);

}  // namespace stockproof::detail
