#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "stockproof/formula.hpp"

namespace stockproof::detail {

/// A formula's "key=value" arguments. Each reading gives a checked value or throws InputError.
class FormulaArguments {
 public:
  FormulaArguments(const FormulaDescription& formula, std::span<const std::string> arguments);

  [[nodiscard]] bool has(const std::string& key) const { return texts_.contains(key); }
  [[nodiscard]] double positive(const std::string& key) const;
  /// 0 if it is not given.
  [[nodiscard]] double non_negative(const std::string& key) const;
  /// Strictly between 0 and 1.
  [[nodiscard]] double share(const std::string& key) const;
  /// Numbers from 0, separated by commas.
  [[nodiscard]] std::vector<double> list(const std::string& key) const;
  [[nodiscard]] bool lost_sales() const;

 private:
  std::map<std::string, std::string> texts_;
};

}  // namespace stockproof::detail
