#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "stockproof/engine/experiment.hpp"

namespace stockproof::engine::detail {

/// Processes that make the same calls in the same order, and split the jobs among them. It is
/// called from one thread at a time.
class Team {
 public:
  virtual ~Team() = default;

  [[nodiscard]] virtual unsigned rank() const = 0;
  [[nodiscard]] virtual unsigned size() const = 0;
  virtual void send_to_first(const std::string& bytes) = 0;
  /// At rank 0: the next message from `rank`.
  virtual std::string receive(unsigned rank) = 0;
  /// Gives every rank the bytes of rank 0.
  virtual void broadcast(std::string& bytes) = 0;
};

/// Whether this process runs the job. With no team it runs them all.
bool is_own_job(const Control& control, std::uint64_t index);

/// Runs jobs `first` to `end - 1` over the control's threads and team. Rank 0 alone gets the
/// results, one at a time and in order.
void gather_in_order(std::uint64_t first, std::uint64_t end, const Control& control,
                     const std::function<std::string(std::uint64_t)>& job,
                     const std::function<void(const std::string&)>& take);

/// The same, but every rank gets every result.
void share_in_order(std::uint64_t first, std::uint64_t end, const Control& control,
                    const std::function<std::vector<double>(std::uint64_t)>& job,
                    const std::function<void(std::uint64_t, const std::vector<double>&)>& take);

}  // namespace stockproof::engine::detail
