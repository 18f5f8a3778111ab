#pragma once

#include <iconv.h>

#include <string>
#include <string_view>

namespace stockproof::detail {

struct Encoding {
  const char* name;
  std::string_view mark;
};

/// From the first bytes of a file. UTF-8 unless they show otherwise.
Encoding detect_encoding(std::string_view bytes);

/// Turns bytes into UTF-8, a piece at a time.
class Decoder {
 public:
  explicit Decoder(const char* encoding);
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder();

  /// False at bytes that the encoding does not have.
  bool append(std::string_view bytes, std::string& text);
  [[nodiscard]] bool in_mid_letter() const { return !pending_.empty(); }

 private:
  iconv_t converter_;
  std::string pending_;
};

/// UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32. Throws InputError.
std::string decode_text(std::string_view bytes);

}  // namespace stockproof::detail
