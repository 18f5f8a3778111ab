#pragma once

#include <cstddef>
#include <cstdint>

// The limits that docs/reference/scenario.md states.

namespace stockproof::detail::limits {

constexpr std::size_t kFileBytes = std::size_t{64} << 20U;
constexpr std::size_t kWorkbookBytes = std::size_t{512} << 20U;
constexpr std::size_t kNesting = 32;
constexpr std::size_t kKeysInObject = 1000;
constexpr std::size_t kListLength = 1'000'000;
constexpr std::size_t kDiscreteValues = 100'000;
constexpr std::size_t kTextLength = 1000;
constexpr std::size_t kPhases = 64;
constexpr std::size_t kComponents = 1000;
constexpr double kPhaseChangesPerDraw = 1e4;
constexpr double kLargest = 1e12;
constexpr double kSmallest = 1e-12;
constexpr double kLargestShape = 1e6;
constexpr double kSmallestShape = 0.01;
constexpr std::int64_t kQuantity = 1'000'000'000;
constexpr std::int64_t kCopies = 1'000'000;
constexpr std::size_t kPeriods = 20'000;   ///< of a schedule, a cycle or a planning horizon
constexpr std::size_t kPeriodRows = 1100;  ///< of the metrics by period
constexpr std::size_t kNodePeriods = 1'000'000;
constexpr int kLevels = 1000;
constexpr std::int64_t kReplications = 100'000'000;
constexpr std::int64_t kEvents = 1'000'000'000'000'000;

}  // namespace stockproof::detail::limits
