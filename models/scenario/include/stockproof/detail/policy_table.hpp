#pragma once

// The table of policies, which drives the readers, the schema, the output, the sweep's columns, the
// search and the simulator. Each row is a file in models/policies/.

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "stockproof/detail/features.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {

class Field;
struct NodeCheck;
struct Resources;
class OrderRule;  // the solvers cannot see inside it, and so cannot share its logic

/// What a parameter means to a search, and to the choice of an initial stock.
enum class ParameterRole { kReorderPoint, kOrderUpTo, kOrderQuantity, kDelay, kSetting, kTarget };

/// A key of a policy, and where a Policy keeps it.
struct PolicyParameter {
  using ByState = std::optional<std::vector<Quantity>> Policy::*;
  using Time = std::optional<double> Policy::*;  ///< or, as a kTarget, a real number of steps

  std::string_view name;
  ParameterRole role;
  std::variant<std::optional<Quantity> Policy::*, Time, ByState> member;
  bool positive = false;

  [[nodiscard]] bool is_level() const {
    return role == ParameterRole::kReorderPoint || role == ParameterRole::kOrderUpTo;
  }
  /// A real value as the user writes it.
  [[nodiscard]] double shown(double value, double resolution) const;
};

inline constexpr PolicyParameter kReorderPoint{"reorder_point", ParameterRole::kReorderPoint,
                                               &Policy::reorder_point};
inline constexpr PolicyParameter kOrderUpTo{"order_up_to", ParameterRole::kOrderUpTo,
                                            &Policy::order_up_to};
inline constexpr PolicyParameter kOrderQuantity{"order_quantity", ParameterRole::kOrderQuantity,
                                                &Policy::order_quantity, true};
inline constexpr PolicyParameter kTarget{"target", ParameterRole::kTarget, &Policy::target};

/// A key that is not a number, and that no search varies.
struct PolicyAttachment {
  std::string_view key;
  std::string_view schema;  ///< as JSON
  void (*read)(const Field& policy_field, const Resources&, Policy&);
  bool (*is_set)(const Policy&);
  std::string_view if_missing;
};

struct PolicyForm {
  PolicyType type;
  std::string_view name;
  std::vector<PolicyParameter> parameters;  ///< any reorder point comes first
  std::unique_ptr<const OrderRule> (*make_rule)(const Node&);
  Features features;
  void (*check)(const NodeCheck&) = nullptr;  ///< refuses a node where the policy has no meaning
  std::optional<PolicyAttachment> attachment;

  /// The first parameter in this role, or null.
  [[nodiscard]] const PolicyParameter* find(ParameterRole role) const;
};

/// In the order of the enum.
std::span<const PolicyForm> policy_forms();
const PolicyForm& form_of(PolicyType type);

/// The keys that a policy of any type may have, and that `optimize` keeps.
std::span<const PolicyParameter> policy_settings();
/// The type's parameters, and then the settings.
std::vector<PolicyParameter> parameters_and_settings(PolicyType type);

bool is_set(const Policy& policy, const PolicyParameter& parameter);
bool is_complete(const Policy& policy);
/// With its schedule, if it has one.
void copy_parameter(const PolicyParameter& parameter, const Policy& from, Policy& to);

/// One amount, or one for each state of demand, in the first period. There are none if it is not
/// set, or is real.
std::span<Quantity> amounts_of(Policy& policy, const PolicyParameter& parameter);
std::span<const Quantity> amounts_of(const Policy& policy, const PolicyParameter& parameter);
/// Those of the first parameter in this role.
std::span<const Quantity> amounts_of(const Policy& policy, ParameterRole role);

/// The scenario with every policy parameter cleared but those named. A bare name holds it at every
/// node that has it, and a path such as `nodes.ID.policy.NAME` at one. Throws InputError for a name
/// that holds nothing.
Scenario keep_only(const Scenario& scenario, std::span<const std::string> names);

/// The highest position that the policy orders up to.
Quantity top_level(const Policy& policy);

/// Roughly how many units are demanded between orders.
Quantity cycle_units(const Policy& policy);

}  // namespace stockproof::detail
