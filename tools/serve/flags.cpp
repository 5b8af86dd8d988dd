#include "tools/console/flags.h"

#include <fstream>

#include "support/text.h"
#include "support/url.h"
#include "tools/console/quantities.h"
#include "tools/serve/serve.h"

namespace trivium::serve {
namespace {

using namespace cli;

constexpr unsigned kMostQueries = 4096;

std::string tokenIn(const std::string& path) {
  std::string token;
  if (!(std::ifstream(path) >> token))
    refuse("`--token-file " + path + "` holds no token, or cannot be read");
  return token;
}

std::string corsOriginIn(const std::string& word) {
  const std::optional<std::string> origin = word == "*" ? word : originOf(word);
  if (!origin)
    refuse("the value of `--cors` is no origin", "write it as in `https://example.org`, or `*`");
  return *origin;
}

}  // namespace

Flags serverFlags(Settings& settings) {
  constexpr Flag::Occurs kRepeats = Flag::Occurs::Repeatedly;
  using Word = const std::string&;
  return {
      {{"--host"}, "HOST", "The address to listen on; default 127.0.0.1", storeIn(settings.host)},
      {{"--port"},
       "N",
       "Default 7878; 0 takes any that is free",
       [&](Word word) { settings.port = parseCount("--port", word, 0, UINT16_MAX); }},
      switchFlag("--allow-update", settings.allowsUpdate, "Take SPARQL Updates too"),
      {{"--token-file"},
       "FILE",
       "Updates must show the token in this file; needed beyond loopback",
       [&](Word path) { settings.token = tokenIn(path); }},
      {{"--cors"},
       "ORIGIN",
       "Let the pages of this origin use the server; * lets all read",
       [&](Word word) { settings.corsOrigins.insert(corsOriginIn(word)); },
       kRepeats},
      {{"--allow-host"},
       "NAME",
       "Also answer under this host name",
       [&](Word name) { settings.hostNames.insert(asciiLower(name)); },
       kRepeats},
      {{"--max-queries"},
       "N",
       "Answer 503 beyond so many at once; default 64",
       [&](Word word) {
         settings.mostQueries = parseCount("--max-queries", word, 1, kMostQueries);
       }},
      {{"--max-request-size"},
       "SIZE",
       "Default 1M",
       [&](Word word) { settings.mostRequestBytes = parseBytes("--max-request-size", word); }},
      {{"--schema"},
       "FILE",
       "A cube schema for the query page to offer",
       storeIn(settings.schemaFile)}};
}

}  // namespace trivium::serve
