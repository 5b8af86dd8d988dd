// Prints whom some people know, directly or not: friends examples/people/data.ttl Ada Dev

#include <trivium/trivium.h>

#include <iostream>

int main(int count, char** words) try {
  if (count < 2) return 2;
  const trivium::Database people({{.path = words[1]}});
  trivium::Query friends(people,
                         {"friends", "SELECT ?friend { ?who :knows+ ?friend } ORDER BY ?friend"});
  for (int at = 2; at < count; ++at) {
    friends.bind("who", trivium::Term::iri(people.prefixes().at("") + words[at]));
    for (const trivium::Table::Row row : friends.run())
      std::cout << words[at] << " knows " << row["friend"]->content() << '\n';
  }
  return 0;
} catch (const trivium::Error& error) {
  std::cerr << trivium::render(error.diagnostic());
  return 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
