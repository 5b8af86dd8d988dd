#include "tools/serve/serve.h"

#include <fmt/core.h>
#include <malloc.h>
#include <poll.h>

#include <csignal>
#include <functional>
#include <future>

#include "support/url.h"
#include "tools/console/job.h"
#include "tools/console/process.h"
#include "tools/serve/endpoint.h"

namespace trivium::serve {
namespace {

using namespace std::chrono_literals;

/// Beyond those that run a query, each of which has a thread and a file descriptor.
constexpr size_t kMostIdleConnections = 448;

std::atomic<bool> isStopping = false;
std::atomic<int> exitStatus = 0;

/// A second signal ends the process at once.
void stopOnSignals() {
  for (const int number : {SIGINT, SIGTERM}) {
    std::signal(number, [](int received) {
      if (isStopping.exchange(true)) _exit(128 + received);
      if (received == SIGINT) exitStatus = static_cast<int>(Failure::Interrupted);
    });
  }
}

Database databaseFor(const cli::Arguments& arguments) {
  const Watchdog watchdog({.bytes = arguments.limits.bytes}, cli::endAtOnce);
  const MemoryBudget budget(arguments.limits);
  if (!arguments.store || (!arguments.server.allowsUpdate && !arguments.data.empty()))
    return *cli::openData(arguments);
  if (!arguments.data.empty()) {
    cli::refuse("files beside a store cannot be served with `--allow-update`",
                "add them to the store with `trivium load`");
  }
  return Database::openStore(*arguments.store, arguments.threads);
}

void converse(Connection& connection, Endpoint& endpoint) {
  for (bool goesOn = true; goesOn;) {
    std::optional<Exchange> exchange;
    try {
      try {
        std::optional<Request> request = connection.read();
        if (!request) return;
        endpoint.answer(exchange.emplace(connection, *std::move(request)));
      } catch (const Refusal& refusal) {
        exchange.emplace(connection, Request{"-", "-"})
            .fail(refusal.status, render({.message = refusal.message}));
      }
    } catch (const ClientGone&) {
      if (exchange) exchange->outcome = "the client has gone";
      goesOn = false;
    }
    if (exchange) exchange->log();
  }
}

void turnAway(Connection& connection) try {
  Exchange exchange(connection, {"-", "-"});
  exchange.fail(503, render({.message = "the server has too many connections"}));
  exchange.log();
} catch (const ClientGone&) {
  return;
}

/// A connection and the thread that serves it.
struct Conversation {
  /// False if the system has no thread to give.
  bool start(Endpoint& endpoint) try {
    end = std::async(std::launch::async, [this, &endpoint] {
      converse(*std::exchange(connection, nullptr), endpoint);
    });
    return true;
  } catch (const std::system_error&) {
    return false;
  }

  bool hasEnded() const { return end.wait_for(0s) == std::future_status::ready; }

  std::unique_ptr<Connection> connection;
  std::future<void> end;
};

/// Returns once all conversations have ended.
void acceptConnections(const Socket& listener, const Settings& settings, Endpoint& endpoint,
                       Supervisor& supervisor) {
  std::list<Conversation> conversations;
  while (!isStopping) {
    const bool isWaiting = listener.await(POLLIN, 100ms);
    conversations.remove_if(std::mem_fn(&Conversation::hasEnded));
    std::optional<Socket> client = isWaiting ? listener.accept() : std::nullopt;
    // Without a free descriptor, the same client would be waiting again at once.
    if (isWaiting && !client) std::this_thread::sleep_for(10ms);
    if (!client) continue;
    Conversation& latest = conversations.emplace_back();
    latest.connection =
        std::make_unique<Connection>(*std::move(client), settings.mostRequestBytes, isStopping);
    if (conversations.size() > settings.mostQueries + kMostIdleConnections ||
        !latest.start(endpoint)) {
      turnAway(*latest.connection);
      conversations.pop_back();
    }
  }
  supervisor.close();
}

}  // namespace

int runServer(const cli::Arguments& arguments) {
  const Settings& settings = arguments.server;
  const Socket listener = Socket::listenOn(settings.host, settings.port);
  const auto [host, port] = listener.ownAddress();
  if (settings.allowsUpdate && !settings.token &&
      (!isLoopback(host) || !settings.hostNames.empty())) {
    cli::refuse("`--allow-update` needs a token where other machines can reach the server",
                "put one in a file, and give that with `--token-file`");
  }
  // With an arena for each of many threads, the memory that they have freed would add up.
  mallopt(M_ARENA_MAX, static_cast<int>(2 * std::max(1U, std::thread::hardware_concurrency())));
  Supervisor supervisor(arguments.limits, settings.mostQueries);
  Endpoint endpoint(databaseFor(arguments), arguments.options, settings, supervisor);
  stopOnSignals();
  fmt::print(stderr, "listening on http://{}:{}/ ({})\n", host, port,
             settings.allowsUpdate ? "queries and updates" : "read-only");
  acceptConnections(listener, settings, endpoint, supervisor);
  return exitStatus;
}

}  // namespace trivium::serve
