#pragma once

#include <map>
#include <string>
#include <vector>

#include "stockproof/formula.hpp"

namespace stockproof::test {

inline std::map<std::string, double> values_of(const std::string& name,
                                               const std::vector<std::string>& arguments) {
  const FormulaResult result = formula(name, arguments);
  return {result.values.begin(), result.values.end()};
}

}  // namespace stockproof::test
