#include <fstream>

#include "support/url.h"
#include "tools/console/flags.h"
#include "tools/console/quantities.h"

namespace trivium::cli {
namespace {

constexpr unsigned kMostRequests = 256;
constexpr unsigned kMostRetries = 100;

// No message here repeats the value, which may hold a secret.

std::string originIn(const std::string& word, const std::string& flag) {
  const std::optional<std::string> origin = originOf(withoutBrackets(word));
  if (!origin) {
    refuse("the origin of `" + flag + "` is not an http or https URL with a plain host",
           "write it as in `https://example.org:8443`; a password goes into `--origin-header`");
  }
  return *origin;
}

Words headersIn(const std::string& word) {
  if (!word.starts_with('@')) return {word};
  std::ifstream file(word.substr(1));
  if (!file) refuse("the file of `--origin-header` cannot be read");
  Words lines;
  for (std::string line; std::getline(file, line);) {
    if (line.ends_with('\r')) line.pop_back();
    if (!line.empty()) lines.push_back(line);
  }
  return lines;
}

}  // namespace

Flags networkFlags(Arguments& arguments) {
  constexpr Flag::Occurs kRepeats = Flag::Occurs::Repeatedly;
  using Word = const std::string&;
  NetworkOptions& network = arguments.options.network;
  const auto addHeaders = [&](Word word) {
    const size_t equals = word.find('=');
    if (equals == std::string::npos)
      refuse("`--origin-header` lacks an `=`", "write it as in `https://example.org=@headers.txt`");
    Words& known = arguments.originHeaders[originIn(word.substr(0, equals), "--origin-header")];
    std::ranges::move(headersIn(word.substr(equals + 1)), std::back_inserter(known));
  };
  return {{{"--allow-origin"},
           "URL",
           "Let SERVICE and LOAD reach this scheme, host and port",
           [&](Word word) { network.origins[originIn(word, "--allow-origin")]; },
           kRepeats},
          {{"--origin-header"},
           "URL=HEADER",
           "Send `Name: value`, or each line of @FILE, to this origin",
           addHeaders,
           kRepeats},
          {{"--service-timeout"},
           "SECONDS",
           "For one request; default 30",
           [&](Word word) { network.timeoutSeconds = parseSeconds("--service-timeout", word); }},
          {{"--service-max-size"},
           "SIZE",
           "Of one answer; default 16M from a JSON API, otherwise 1G",
           [&](Word word) { network.mostBytes = parseBytes("--service-max-size", word); }},
          {{"--service-retries"},
           "N",
           "How often to repeat a request that a server is too busy for; default 4",
           [&](Word word) {
             network.retries = parseCount("--service-retries", word, 0, kMostRetries);
           }},
          {{"--user-agent"},
           "TEXT",
           "Add this to the User-Agent, such as your project and its contact",
           [&](Word word) { network.userAgent = word; }},
          {{"--ca-file"},
           "FILE",
           "Trust the authorities in this PEM file, in place of the system's",
           [&](Word word) {
             if (!std::ifstream(word)) refuse("the file of `--ca-file` cannot be read");
             network.caFile = word;
           }},
          {{"--service-parallel"}, "N", "The most requests at once; default 8", [&](Word word) {
             network.requestsAtOnce = parseCount("--service-parallel", word, 1, kMostRequests);
           }}};
}

void attachHeaders(Arguments& arguments) {
  auto& origins = arguments.options.network.origins;
  for (const auto& [origin, headers] : arguments.originHeaders) {
    if (!origins.contains(origin))
      refuse(origin + " has a header, but may not be reached",
             "add `--allow-origin " + origin + "`");
    origins[origin] = headers;
  }
}

}  // namespace trivium::cli
