#include "stockproof/version.hpp"

std::string_view stockproof::version() {
  return STOCKPROOF_VERSION;
}
