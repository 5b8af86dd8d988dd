#pragma once

#include <string>
#include <vector>

#include "driver/datalog/values.h"

namespace trivium::datalog {

/// Spells rows as an `.output` asks.
class RowWriter {
 public:
  RowWriter(const checked::Program& program, const checked::Channel& channel,
            const rt::Dictionary& dictionary)
      : program_(program),
        channel_(channel),
        dictionary_(dictionary),
        isJson_(channel.format == checked::Channel::Format::Json) {}

  /// Without a line break.
  void append(std::string& out, const std::vector<checked::Field>& columns,
              std::span<const TermId> row);

  /// If set, it spells the symbols of a plain channel.
  std::string (*spellSymbol)(std::string_view symbol) = nullptr;

 private:
  /// A record or a branch whose fields are being written. Lists may be too long for recursion.
  struct Open {
    const std::vector<checked::Field>* fields;
    std::string_view tuple;
    /// Where the tuple has the first field.
    size_t first;
    char closing;
    size_t written = 0;
  };

  void appendCell(std::string& out, checked::TypeId type, TermId value);
  /// Of a record or a branch, only what comes before its fields.
  void start(std::string& out, checked::TypeId type, TermId value);
  void startCompound(std::string& out, const checked::Type& type, TermId value);
  void appendSymbol(std::string& out, std::string_view text) const;
  void appendKey(std::string& out, const checked::Field& field) const;
  [[noreturn]] void refuseValue(const checked::Type& type) const;

  const checked::Program& program_;
  const checked::Channel& channel_;
  const rt::Dictionary& dictionary_;
  bool isJson_;
  std::vector<Open> open_;
};

}  // namespace trivium::datalog
