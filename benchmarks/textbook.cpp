#include "textbook.hpp"

#include <array>
#include <cmath>
#include <deque>

#include "textbook_parts.hpp"

namespace stockproof::bench {
namespace {

// No event captures more than std::function can hold without allocating.
struct Model : Simulator {
  double exponential(double rate) { return std::exponential_distribution(rate)(random); }

  void order(Inventory& to, int units) {
    to.position += units;
    ++to.orders;
  }

  std::mt19937_64 random;
  Inventory stock;
};

struct ReorderQuantity : Model {
  void start() {
    stock = {35};
    schedule(exponential(10), [this] { demand(); });
  }
  void demand() {
    stock.demand(1, now());
    if (--stock.position <= 20) {
      order(stock, 15);
      schedule(2, [this] { stock.change(15, now()); });
    }
    schedule(exponential(10), [this] { demand(); });
  }
  double cost() { return stock.cost(1, 9, 50); }
};

struct Production : Model {
  void start() {
    stock = {10};
    schedule(exponential(0.15), [this] { demand(); });
  }
  void demand() {
    stock.demand(1, now());
    if (!running && stock.net <= 3) {
      ++stock.orders;
      make();
    }
    schedule(exponential(0.15), [this] { demand(); });
  }
  void make() {
    running = stock.net < 10;
    if (!running) return;
    schedule(5 + (std::bernoulli_distribution(0.02)(random) ? exponential(0.05) : 0), [this] {
      stock.change(1, now());
      make();
    });
  }
  double cost() { return stock.cost(2, 10, 500); }
  bool running = false;
};

struct Mmpp : Model {
  static constexpr std::array kRates{1.0, 20.0};
  static constexpr std::array kLeaving{0.025, 0.125};
  static constexpr std::array kReorderPoints{20, 73};
  static constexpr std::array kLevels{46, 101};

  void start() {
    stock = {101};
    await();
  }
  void await() {
    schedule(exponential(kRates[state] + kLeaving[state]), [this] { step(); });
  }
  void step() {
    if (std::bernoulli_distribution(kRates[state] / (kRates[state] + kLeaving[state]))(random)) {
      stock.demand(1, now());
      --stock.position;
    } else {
      state = 1 - state;
    }
    if (const int units = kLevels[state] - stock.position;
        stock.position <= kReorderPoints[state]) {
      order(stock, units);
      schedule(4, [this, units] { stock.change(units, now()); });
    }
    await();
  }
  double cost() { return stock.cost(0.5, 10, 20); }
  int state = 0;
};

struct OrderDelay : Model {
  void start() {
    stock = {1};
    schedule(gap(random), [this] { demand(); });
  }
  void demand() {
    stock.demand(1, now());
    if (--stock.position < 0) place();
    schedule(0.5968, [this, mine = ++waits] {
      if (mine == waits) place();
    });
    schedule(gap(random), [this] { demand(); });
  }
  void place() {
    order(stock, 1);
    schedule(0.1, [this] { stock.change(1, now()); });
  }
  double cost() { return stock.cost(1, 9, 0); }
  std::gamma_distribution<double> gap{8, 0.125};
  std::int64_t waits = 0;
};

// The next demand or expiry is one event, as both are memoryless.
struct Decay : Model {
  void start() {
    stock = {7};
    await();
  }
  void await() {
    schedule(exponential(100 + 0.1 * stock.net), [this] { step(); });
  }
  void step() {
    if (std::bernoulli_distribution(100 / (100 + 0.1 * stock.net))(random)) {
      if (stock.net == 0) {
        ++stock.orders;
        stock.change(8, now());
      }
      stock.demand(1, now());
    } else {
      stock.change(-1, now());
      ++wasted;
    }
    await();
  }
  double cost() { return stock.cost(4.5, 15, 50) + 15 * wasted; }
  double wasted = 0;
};

// Deliveries, reviews, demands and expiries are events, which come in that order at one instant.
struct FixedLife : Model {
  void start() {
    receive(7);
    review();
  }
  void receive(int units) {
    fresh += units;
    stock.change(units, now());
  }
  void review() {
    if (const int units = 7 - stock.net; units > 0) {
      bought += units;
      schedule(1, [this, units] { receive(units); });
    }
    schedule(0, [this] { demand(); });
    schedule(1, [this] { review(); });
  }
  void demand() {
    const auto wanted = static_cast<int>(std::lround(quantity(random)));
    const int sold = std::min(wanted, stock.net);
    stock.demand(sold, now());
    stock.demanded += wanted - sold;
    fresh = std::min(fresh, stock.net);
    if (stock.net > fresh) {
      schedule(0, [this, units = stock.net - fresh] {
        wasted += units;
        stock.change(-units, now());
      });
    }
    fresh = 0;
  }
  double cost() {
    return stock.cost(1, 0, 0) + 3 * bought + 7 * wasted +
           5 * static_cast<double>(stock.demanded - stock.served);
  }
  std::gamma_distribution<double> quantity{4, 1};
  int fresh = 0;
  double bought = 0;
  double wasted = 0;
};

// `stock` is the supplier's.
struct TwoEchelon : Model {
  void start() {
    stock = {12};
    for (Inventory& shop : shops) {
      shop = {5};
      schedule(exponential(1), [this, &shop] { demand(shop); });
    }
  }
  void demand(Inventory& shop) {
    shop.demand(1, now());
    if (--shop.position <= 1) {
      order(shop, 4);
      request(shop);
    }
    schedule(exponential(1), [this, &shop] { demand(shop); });
  }
  void request(Inventory& shop) {
    if (stock.net > 0) {
      ship(shop);
    } else {
      owed.push_back(&shop);
    }
    stock.demand(4, now());
    if ((stock.position -= 4) < 8) place();
    schedule(0.8, [this, mine = ++waits] {
      if (mine == waits) place();
    });
  }
  void ship(Inventory& shop) {
    schedule(1, [this, &shop] { shop.change(4, now()); });
  }
  void place() {
    order(stock, 4);
    schedule(0.5, [this] {
      stock.change(4, now());
      if (owed.empty()) return;
      ship(*owed.front());
      owed.pop_front();
    });
  }
  double cost() {
    double total = stock.cost(0.5, 2, 0);
    stock.demanded = stock.served = 0;
    for (const Inventory& shop : shops) {
      total += shop.cost(1, 9, 0);
      stock.demanded += shop.demanded;
      stock.served += shop.served;
    }
    return total;
  }
  std::array<Inventory, 16> shops;
  std::deque<Inventory*> owed;
  std::int64_t waits = 0;
};

template <class System>
TextbookResult run_textbook(double horizon, std::uint64_t seed) {
  System system;
  system.random.seed(seed);
  system.start();
  system.run(horizon);
  const double cost = system.cost() / horizon;
  return {cost,
          static_cast<double>(system.stock.served) / static_cast<double>(system.stock.demanded)};
}

}  // namespace

const std::vector<TextbookModel>& textbook_models() {
  static const std::vector<TextbookModel> models{
      {"reorder-quantity", run_textbook<ReorderQuantity>},
      {"production", run_textbook<Production>},
      {"mmpp", run_textbook<Mmpp>},
      {"order-delay", run_textbook<OrderDelay>},
      {"decay", run_textbook<Decay>},
      {"fixed-life", run_textbook<FixedLife>},
      {"two-echelon", run_textbook<TwoEchelon>}};
  return models;
}

}  // namespace stockproof::bench
