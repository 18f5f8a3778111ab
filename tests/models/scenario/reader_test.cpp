#include <gmock/gmock.h>

#include <string>
#include <utility>

#include "scenarios.hpp"

namespace stockproof::test {
namespace {

const std::string kPlain = R"({"name": "Café", "demand": {"type": "poisson", "rate": 10},
  "supply": {"lead_time": 2}, "costs": {"holding": 1.5},
  "policy": {"type": "rQ", "reorder_point": -20, "order_quantity": 15}})";

void expect_plain(const Scenario& scenario) {
  const Node& node = scenario.nodes.at(0);
  EXPECT_EQ(scenario.name, "Café");
  EXPECT_EQ(arrival_rate(node.demand), 10);
  EXPECT_EQ(node.policy.type, PolicyType::kRQ);
  EXPECT_EQ(node.policy.reorder_point, -20);
  EXPECT_EQ(node.policy.order_quantity, 15);
  EXPECT_EQ(node.costs.holding, 1.5);
}

std::string widened(std::size_t bytes, bool little_endian) {
  std::string latin = kPlain;
  latin.replace(latin.find("é"), 2, "\xe9");
  std::string wide;
  for (const char c : latin) {
    const std::string padding(bytes - 1, '\0');
    wide += little_endian ? c + padding : padding + c;
  }
  return wide;
}

TEST(Reader, TakesEveryUnicodeEncoding) {
  for (const std::string& bytes :
       {kPlain, "\xef\xbb\xbf" + kPlain, "\xff\xfe" + widened(2, true),
        "\xfe\xff" + widened(2, false), widened(2, true), widened(2, false),
        std::string("\xff\xfe\0\0", 4) + widened(4, true)}) {
    expect_plain(parse_scenario(bytes));
  }
}

TEST(Reader, TakesWhatPeopleType) {
  expect_plain(parse_scenario(
      "// a comment\r\n{\"Name\": \"Café\", \"DEMAND\": {\"Type\": \"Poisson\", \"rate\": \" 1e1 "
      "\"},\r\n"
      "\"supply\": {\"leadTime\": \"+2\"}, /* another */ \"costs\": {\"holding\": \"1.5\"},\r\n"
      "\"policy\": {\"type\": \"RQ\", \"Reorder point\": \"-20\", \"order-quantity\": 15.0}}\r\n"));
}

TEST(Reader, KeepsEveryBitOfASeed) {
  EXPECT_EQ(store({"run.seed=18446744073709551615"}).run.seed, 18446744073709551615ULL);
  EXPECT_EQ(store({R"(run={"seed": 9007199254740993})"}).run.seed, 9007199254740993ULL);
}

TEST(Reader, NamesTheCauseOfBadText) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "is empty"},
      {"[1]", "must be a scenario"},
      {"{\n\"name\": \"caf\xe9\"}", "line 2 is not valid UTF-8"},
      {R"({"costs": {"holding": 1, "Holding": 2}})", "costs.Holding: duplicate key"},
      {"{\n \"name\": \"a\",\n}", "line 3, column 1: remove the comma"},
      {"{'name': 1}", "straight double quotes"},
      {R"({"demand": {"rate": 1e999}})", "demand.rate: invalid JSON"},
      {R"({"demand": {"rate": NaN}})", "demand.rate: invalid JSON"},
      {kPlain + "{}", "expected end of input"},
      {kPlain + std::string(1, '\0') + "{}", "zero byte"},
      {std::string(100'000, '['), "limit of 32 levels"},
      {std::string(65U << 20U, ' '), "limit of 64 MiB"},
      {"{}", "demand: is missing"},
  };
  for (const auto& item : cases) {
    EXPECT_THAT([&] { parse_scenario(item.first); }, fails_with<InputError>(item.second));
  }
}

TEST(Reader, NamesThePathAndWhatIsAccepted) {
  const std::vector<std::pair<Changes, std::string>> cases{
      {{"demand.rate=-1"}, "demand.rate: must be a positive number, got -1"},
      {{"demand.rate=1e13"}, "demand.rate: must be a number from 1e-12 to 1e+12"},
      {{"demand.rate=nan"}, "demand.rate: must be a number"},
      {{"demand.rate=1,5"}, "decimal point"},
      {{"demand.type=poison"}, "demand.type: unknown type \"poison\"; did you mean \"poisson\"?"},
      {{R"(demand={"typ": "poisson"})"}, "demand.typ: unknown key; did you mean \"type\"?"},
      {{"demand.size=0.2"}, "demand.size: rounds to 0"},
      {{"costs.holdng=1"}, "costs.holdng: unknown key \"holdng\"; did you mean \"holding\"?"},
      {{"costs.holding_cost=1"}, "did you mean \"holding\"?"},
      {{"colour=red"}, "Accepted: demand, supply"},
      {{"costs.order=-5"}, "costs.order: must be a number from 0"},
      {{"policy.order_quantity=1.5"}, "policy.order_quantity: must be a whole number from 1"},
      {{"policy.order_up_to=9"}, "policy.order_up_to: unknown key"},
      {{ss_policy(9, 9)}, "policy.order_up_to: must be above reorder_point (9)"},
      {{"supply.production_time=1"}, "supply: needs either lead_time or production_time"},
      {{"supply.setup_time=1"}, "supply.setup_time: belongs to a machine"},
      {{R"(supply={"production_time": 0.1})"}, "supply.production_time: the machine's load is 1"},
      {{R"(supply={"production_time": 0.06})", "demand.size=2"}, "load is 1.2"},
      {{"shortage=lost", "initial.on_hand=-1"}, "initial.on_hand: is a backlog"},
      {{"run.precision=5"}, "run.precision: must be a number from 1e-06 to 0.5"},
      {{"run.seed=-1"}, "run.seed: must be a whole number"},
      {{"id=a.b"}, "id: must be a name without"},
  };
  for (const auto& item : cases) {
    EXPECT_THAT([&] { store(item.first); }, fails_with<InputError>(item.second));
  }
}

TEST(Reader, RefusesMalformedDistributions) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"({"type": "exponential", "mean": 1, "rate": 1})", "either mean or rate"},
      {R"({"type": "erlang", "shape": 2.5, "mean": 1})", "shape: must be a whole number"},
      {R"({"type": "uniform", "min": 3, "max": 2})", "max: must be a number from 3"},
      {R"({"type": "negative_binomial", "mean": 4, "sd": 1})", "sd: must be from 2"},
      {R"({"type": "weibull", "shape": 0.01, "scale": 1})", "mean and sd must be at most"},
      {R"({"type": "discrete", "values": [1, 2], "probabilities": [1]})", "must be a list of 2"},
      {R"({"type": "discrete", "values": [1, 2], "probabilities": [0.5, 0.4]})", "add up to 0.9"},
      {R"({"type": "mixture", "components": [{"weight": 1, "distribution": -1}]})",
       "supply.lead_time.components.0.distribution: must be"},
      {R"({"type": "phase_type", "initial": [1, 0], "generator": [[-1, 2], [0, -1]]})", "above 0"},
      {R"({"type": "phase_type", "initial": [1, 0], "generator": [[-1, 1], [1, -1]]})",
       "never ends"},
      {R"({"type": "phase_type", "initial": [1, 0], "generator": [[-1e9, 1e9], [1e9, -1000000001]]})",
       "changes phase"},
  };
  for (const auto& item : cases) {
    EXPECT_THAT([&] { distribution_from(item.first); }, fails_with<InputError>(item.second));
  }
}

TEST(Reader, RefusesMalformedDemandChains) {
  const std::vector<std::pair<Changes, std::string>> cases{
      {{"demand.generator=[[-1, 2], [1, -1]]"}, "demand.generator: row 0 adds up to 1"},
      {{"demand.generator=[[1, -1], [1, -1]]"}, "demand.generator: row 0, column 1 is -1"},
      {{"demand.generator=[[0, 0], [1, -1]]"}, "demand.generator: the chain is reducible"},
      {{"demand.generator=[[0]]"}, "demand.generator: must be a list of 2"},
      {{"demand.rates=[0, 0]"}, "demand.rates: gives no demand"},
      {{"demand.rates=[1, -1]"}, "demand.rates.1: must be"},
      {{R"(demand={"type": "map", "d0": [[-1]], "d1": [[2]]})"},
       "demand.d0: row 0 with that of d1"},
      {{R"(demand={"type": "renewal", "interarrival": 0})"},
       "demand.interarrival: must have a positive"},
      {{R"(demand={"type": "poisson", "rate": 1})"}, "policy.type: dynamic_sS follows the state"},
      {{"policy.reorder_point=[1]", "policy.order_up_to=[2]"}, "each of the demand's 2 states"},
      {{"policy.order_up_to=[46, 73]"}, "policy.order_up_to.1: must be above reorder_point (73)"},
  };
  for (const auto& item : cases) {
    EXPECT_THAT([&] { example("mmpp", item.first); }, fails_with<InputError>(item.second));
  }
}

TEST(Reader, RefusesPeriodicSettingsWithNoMeaningOrNoSteadyState) {
  const std::string constant = R"(policy={"type": "constant", "order_quantity": 5})";
  const std::string poisson = R"(demand={"type": "poisson", "rate": 1})";
  const auto table = [](const std::string& rest) {
    return R"(policy={"type": "optimal", "table": {"format": )" + rest + "}}";
  };
  const std::vector<std::pair<Changes, std::string>> cases{
      {{constant}, "policy.order_quantity: is not below the mean demand"},
      {{constant, "shortage=backorder", "shelf_life=2"},
       "policy.order_quantity: must be above the mean"},
      {{constant, poisson}, "policy.review_period: is missing"},
      {{"shortage=backorder", "policy.max_order=5"}, "policy.max_order: must be above the mean"},
      {{"policy.review_period=1.5"}, "policy.review_period: must be a whole number"},
      {{R"(policy={"type": "myopic"})", poisson}, "myopic needs per_period demand"},
      {{R"(policy={"type": "QRT", "delay": 1})"},
       "policy.delay: has no meaning under periodic review"},
      {{R"(supply={"production_time": 0.1})", "policy.max_order=3"}, "no meaning with a machine"},
      {{"policy.max_order=11", "policy.min_order=7", "policy.order_multiple=6"},
       "policy.max_order: leaves no order to place; it must be at least 12"},
      {{"shortage=backorder", "policy.max_order=7", "policy.order_multiple=4"},
       "once it is rounded to order_multiple"},
      {{constant, "policy.order_quantity=4", "policy.min_order=5"}, "once raised by min_order"},
      {{"policy.min_order=-1"}, "policy.min_order: "},
      {{"policy.order_multiple=0"}, "policy.order_multiple: "},
      {{"service.fill_rate=95"}, "service.fill_rate: must be a share above 0 and below 1"},
      {{"service.cycle_service=1"}, "service.cycle_service: must be a share"},
      {{"shelf_life=0"}, "shelf_life: must have a positive mean"},
      {{"initial.on_hand=[1, 2]"}, "needs shelf_life"},
      {{"initial.on_hand=[1, 2, 3]", "shelf_life=2"}, "lists 3 ages"},
      {{"demand.size=2"}, "demand.size: unknown key"},
      {{table("3")}, "policy.table.format: must be 1 or 2,"},
      {{table(R"(1, "shelf_life": 0, "lead_time": 1, "rows": [])")}, "was made for"},
      {{table(R"(1, "shelf_life": 0, "lead_time": 2, "rows": [{"state": [0, 1], "orders": [1]},
                 {"state": [0, 0], "orders": [2, 2]}])")},
       "has an order already"},
  };
  for (const auto& item : cases) {
    EXPECT_THAT([&] { example("periodic-lost-sales", item.first); },
                fails_with<InputError>(item.second));
  }
}

TEST(Reader, FindsNodesByIdInPathsAndMessages) {
  const std::string two = R"({"nodes": [
    {"id": "a", "demand": {"type": "poisson", "rate": 1}, "supply": {"lead_time": 1}, "policy": {"type": "sS"}},
    {"id": "b", "demand": {"type": "poisson", "rate": 2}, "supply": {"lead_time": 1}, "policy": {"type": "sS"}}]})";
  const auto read = [&](const std::string& change) { return parse_scenario(two, Changes{change}); };
  const Scenario scenario = read("nodes.b.demand.rate=7");
  EXPECT_EQ(arrival_rate(scenario.nodes[0].demand), 1);
  EXPECT_EQ(arrival_rate(scenario.nodes[1].demand), 7);
  EXPECT_THAT([&] { read("nodes.b.demand.rate=0"); },
              fails_with<InputError>("nodes.b.demand.rate: "));
  EXPECT_THAT([&] { read("nodes.c.count=2"); }, fails_with<InputError>("unknown node \"c\""));
  EXPECT_THAT([&] { read("nodes.b.id=a"); }, fails_with<InputError>("repeats the id \"a\""));
}

TEST(Reader, RefusesNetworksThatAreNotTrees) {
  const std::vector<std::pair<Changes, std::string>> cases{
      {{"nodes.depot.supply.from=shop"}, "supply.from: makes a loop"},
      {{"nodes.shop.supply.from=shop"}, R"(makes a loop, "shop" from "shop")"},
      {{"nodes.shop.supply.from=depto"}, R"(unknown node "depto"; did you mean "depot"?)"},
      {{"nodes.shop.supply.from=plant"},
       "nodes.depot.demand: is missing, and no node has this one"},
      {{"nodes.plant.supply.from=depot"}, "no meaning for a machine"},
      {{"nodes.depot.shortage=lost"}, "nodes.depot.shortage: has no meaning without customers"},
      {{"nodes.depot.count=1000", "nodes.shop.count=1000"},
       "nodes.shop.count: takes the system past"},
      {{"nodes.plant.supply.outages.uptime=0"}, "uptime: must have a positive mean"},
      {{"nodes.shop.shortage=backorder", "nodes.plant.supply.production_time=0.08"},
       "load is 1.024"},
  };
  for (const auto& item : cases) {
    EXPECT_THAT([&] { example("network", item.first); }, fails_with<InputError>(item.second));
  }
}

TEST(Overrides, ReplaceAddAndRemove) {
  const Scenario scenario =
      store({"Policy.ReorderPoint=5", "policy.order_quantity=null",
             "nodes.stock.initial.pipeline=[1, 2]", "initial.pipeline.1=9", "name=007"});
  EXPECT_EQ(scenario.nodes[0].policy.reorder_point, 5);
  EXPECT_EQ(scenario.nodes[0].policy.order_quantity, std::nullopt);
  EXPECT_THAT(scenario.nodes[0].initial.pipeline, testing::ElementsAre(1, 9));
  EXPECT_EQ(scenario.name, "007");
  for (const char* bad : {"policy", "=1", "a..b=1", "demand.rate.x=1", "costs.holdng=null"}) {
    EXPECT_THROW(store({bad}), InputError) << bad;
  }
}

// Whatever one changed byte makes of a scenario, it is read or refused as bad input.
TEST(Reader, SurvivesDamage) {
  Dice dice(1);
  int refused = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    std::string text = kPlain;
    text[dice.between(0, static_cast<int>(text.size()) - 1)] =
        static_cast<char>(dice.between(0, 255));
    try {
      parse_scenario(text);
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 1500);
}

}  // namespace
}  // namespace stockproof::test
