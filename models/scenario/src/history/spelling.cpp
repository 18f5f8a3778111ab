#include "history/spelling.hpp"

#include "stockproof/detail/names.hpp"

namespace stockproof::detail {

std::string without_accents(std::string_view text) {
  constexpr std::string_view kLatin1 =
      "aaaaaaaceeeeiiiidnooooo.ouuuuyts"
      "aaaaaaaceeeeiiiidnooooo.ouuuuyty";
  constexpr std::string_view kLatinExtended =
      "aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiiiiijjkkklllllll"
      "lllnnnnnnnnnoooooooorrrrrrssssssssttttttuuuuuuuuuuuuwwyyyzzzzzzs";
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto lead = static_cast<unsigned char>(text[i]);
    const unsigned next = i + 1 < text.size() ? static_cast<unsigned char>(text[i + 1]) : 0;
    const unsigned letter = lead >> 5U == 6 ? (lead & 0x1fU) << 6U | (next & 0x3fU) : 0;
    if (letter >= 0xc0 && letter < 0x180) {
      plain.append(letter == 0xdf ? 2 : 1,
                   letter < 0x100 ? kLatin1[letter - 0xc0] : kLatinExtended[letter - 0x100]);
      ++i;
    } else if (letter >= 0x410 && letter < 0x430) {  // Cyrillic capitals
      plain += static_cast<char>(0xc0U | (letter + 0x20) >> 6U);
      plain += static_cast<char>(0x80U | ((letter + 0x20) & 0x3fU));
      ++i;
    } else {
      plain += lower_case(text[i]);
    }
  }
  return plain;
}

std::string loose_spelling(std::string_view name) {
  std::string narrow;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const std::string_view rest = name.substr(i);
    if (rest.size() > 2 && (rest.starts_with("\xef\xbc") || rest.starts_with("\xef\xbd"))) {
      narrow += static_cast<char>((rest[1] == '\xbc' ? 0x20 : 0x60) + (rest[2] & 0x3f));
      i += 2;
    } else if (rest.starts_with('\xcc')) {  // a combining accent
      ++i;
    } else {
      narrow += name[i];
    }
  }
  return without_accents(narrow.substr(0, narrow.find_last_not_of('.') + 1));
}

}  // namespace stockproof::detail
