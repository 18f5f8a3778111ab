#include "stockproof/engine/detail/team.hpp"

#include <algorithm>
#include <cstring>

#include "stockproof/engine/detail/ordered_parallel.hpp"

namespace stockproof::engine::detail {
namespace {

// Each rank has one job in every turn. The turns are rotated at random, or a grid's last axis could
// give one rank all the slow cases.
std::uint64_t job_in_turn(std::uint64_t turn, unsigned rank, unsigned size) {
  const std::uint64_t rotation = (turn * 0x9e3779b97f4a7c15U) >> 40U;
  return turn * size + (rank + rotation) % size;
}

unsigned owner_of(std::uint64_t index, unsigned size) {
  const std::uint64_t first_ranks = job_in_turn(index / size, 0, size);
  return static_cast<unsigned>((index + size - first_ranks) % size);
}

}  // namespace

bool is_own_job(const Control& control, std::uint64_t index) {
  return control.team == nullptr || owner_of(index, control.team->size()) == control.team->rank();
}

void gather_in_order(std::uint64_t first, std::uint64_t end, const Control& control,
                     const std::function<std::string(std::uint64_t)>& job,
                     const std::function<void(const std::string&)>& take) {
  constexpr std::uint64_t kLeadOfEachThread = 64;  // so that one slow job holds up few others
  Team* const team = control.team;
  const unsigned size = team != nullptr ? team->size() : 1;
  const unsigned rank = team != nullptr ? team->rank() : 0;
  std::uint64_t next = first;
  const auto receive_up_to = [&](std::uint64_t index) {
    for (; team != nullptr && next < index; ++next) take(team->receive(owner_of(next, size)));
  };
  const auto take_turn = [&](std::uint64_t turn) -> std::function<void()> {
    const std::uint64_t index = job_in_turn(turn, rank, size);
    if (index < first || index >= end) return [] {};
    return [&, index, bytes = job(index)] {
      if (rank > 0) return team->send_to_first(bytes);
      receive_up_to(index);
      take(bytes);
      ++next;
    };
  };
  run_in_order(
      first / size, (end + size - 1) / size, control.threads, take_turn,
      [&] { return team == nullptr && control.stopped(); }, kLeadOfEachThread);
  if (rank == 0) receive_up_to(end);
}

void share_in_order(std::uint64_t first, std::uint64_t end, const Control& control,
                    const std::function<std::vector<double>(std::uint64_t)>& job,
                    const std::function<void(std::uint64_t, const std::vector<double>&)>& take) {
  if (control.team == nullptr) {
    const auto deferred = [&](std::uint64_t index) -> std::function<void()> {
      return [&take, index, values = job(index)] { take(index, values); };
    };
    return run_in_order(first, end, control.threads, deferred, [&] { return control.stopped(); });
  }
  const auto packed = [&](std::uint64_t index) {
    std::vector<double> values = job(index);
    values.insert(values.begin(), static_cast<double>(values.size()));
    return std::string(reinterpret_cast<const char*>(values.data()),
                       values.size() * sizeof(double));
  };
  const std::uint64_t round = std::uint64_t{64} * control.team->size();  // bounds the memory
  for (std::uint64_t index = first; index < end;) {
    std::string all;
    gather_in_order(index, std::min(end, index + round), control, packed,
                    [&](const std::string& bytes) { all += bytes; });
    control.team->broadcast(all);
    std::vector<double> values(all.size() / sizeof(double));
    std::memcpy(values.data(), all.data(), all.size());
    for (auto at = values.begin(); at != values.end(); ++index) {
      const auto start = at + 1;
      at = start + static_cast<std::ptrdiff_t>(*at);
      take(index, {start, at});
    }
  }
}

}  // namespace stockproof::engine::detail
