#include "checkers/formats/jepsen_reader.hpp"

#include <nlohmann/json.hpp>

#include "checkers/formats/jepsen_events.hpp"
#include "checkers/formats/jepsen_log.hpp"
#include "checkers/formats/json_records.hpp"
#include "checkers/formats/record_fields.hpp"

namespace hindsight {
namespace {

Edn edn_of(const nlohmann::json& value) {
  if (value.is_null()) return {};
  if (value.is_boolean()) return {Edn::Type::boolean, value.get<bool>() ? 1 : 0};
  if (value.is_string()) return {Edn::Type::string, 0, value.get<std::string>()};
  if (value.is_number()) {
    const bool fits = value.is_number_integer() &&
                      (!value.is_number_unsigned() || value.get<std::int64_t>() >= 0);
    return fits ? Edn{Edn::Type::integer, value.get<std::int64_t>()}
                : Edn{Edn::Type::other, 0, value.dump()};
  }
  Edn result{value.is_array() ? Edn::Type::list : Edn::Type::map};
  for (auto item = value.begin(); item != value.end(); ++item) {
    if (value.is_object()) result.items.push_back({Edn::Type::string, 0, item.key()});
    result.items.push_back(edn_of(*item));
  }
  return result;
}

History read_json_events(TextSource& source, ReadMeter& meter, const Diagnostics& diagnostics) {
  JepsenEvents events;
  JsonRecords records(source, diagnostics);
  while (const auto record = records.next()) {
    diagnostics.at_line(record->line, [&] {
      if (record->text.size() > max_operation_bytes)
        throw InputError(std::string(operation_too_long));
      try {
        events.add(event_of(edn_of(nlohmann::json::parse(record->text))), record->line);
      } catch (const nlohmann::json::exception& error) {
        throw InputError(json_syntax_cause(error.what()));
      }
    });
    if (meter.is_past_limit(events.history())) break;
  }
  return events.finish();
}

History read_edn_events(TextSource& source, ReadMeter& meter, const Diagnostics& diagnostics) {
  JepsenEvents events;
  EdnParser parser(source);
  std::uint32_t line = 0;  // of the event being read
  try {
    for (int closer = EdnParser::end_of_text; !meter.is_past_limit(events.history()); line = 0) {
      const int mark = parser.next_mark();
      const bool in_list = closer != EdnParser::end_of_text;
      if (mark == EdnParser::end_of_text) {
        if (in_list) throw InputError("the file was cut off: its list is never closed");
        break;
      }
      if (mark == closer || (!in_list && (mark == '[' || mark == '('))) {
        closer = in_list ? EdnParser::end_of_text : (mark == '[' ? ']' : ')');
        parser.skip_mark();
      } else {
        line = parser.line();
        events.add(event_of(parser.value()), line);
      }
    }
  } catch (const InputError& error) {
    diagnostics.fail(line != 0 ? line : parser.line(), error.what());
  }
  return events.finish();
}

}  // namespace

History read_jepsen(TextSource& source, Format format, ReadMeter& meter,
                    const Diagnostics& diagnostics) {
  if (format == Format::edn) return read_edn_events(source, meter, diagnostics);
  if (format == Format::jepsen_json) return read_json_events(source, meter, diagnostics);
  return read_jepsen_log(source, meter, diagnostics);
}

}  // namespace hindsight
