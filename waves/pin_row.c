#include "waves/pin_row.h"

#include <ctype.h>
#include <string.h>

#include "bus/drive.h"

static const char blank[] = "R ....... . .... .... . ...... .... .....";
_Static_assert(sizeof blank == DTACK_ROW_LENGTH + 1, "the blank row has the length of a row");

#define PIN(name, column, pin)                                                                               \
  { name, column, 1, 1, DTACK_CONTROL, pin }

const dtack_row_field dtack_row_fields[DTACK_ROW_FIELDS] = {
    PIN("RESET", 2, DTACK_PIN_RESET),
    PIN("HALT", 3, DTACK_PIN_HALT),
    PIN("DTACK", 4, DTACK_PIN_DTACK),
    PIN("BERR", 5, DTACK_PIN_BERR),
    PIN("VPA", 6, DTACK_PIN_VPA),
    PIN("BR", 7, DTACK_PIN_BR),
    PIN("BGACK", 8, DTACK_PIN_BGACK),
    {"IPL", 10, 1, 3, DTACK_CONTROL, DTACK_PIN_IPL},
    {"D", 12, 4, 16, DTACK_DATA, DTACK_DATA_LINES},
    PIN("AS", 17, DTACK_PIN_AS),
    PIN("UDS", 18, DTACK_PIN_UDS),
    PIN("LDS", 19, DTACK_PIN_LDS),
    PIN("RW", 20, DTACK_PIN_RW),
    {"FC", 22, 1, 3, DTACK_CONTROL, DTACK_PIN_FC},
    {"A", 24, 6, 24, DTACK_ADDRESS, DTACK_ADDRESS_SPACE - 1},
    {"D", 31, 4, 16, DTACK_DATA, DTACK_DATA_LINES},
    PIN("E", 36, DTACK_PIN_E),
    PIN("VMA", 37, DTACK_PIN_VMA),
    PIN("BG", 38, DTACK_PIN_BG),
    PIN("RESET", 39, DTACK_PIN_RESET),
    PIN("HALT", 40, DTACK_PIN_HALT),
};

static uint32_t digit_value(char digit) { return (uint32_t)(digit <= '9' ? digit - '0' : digit - 'a' + 10); }

static bool check_field(const dtack_pin_row *row, uint32_t index, dtack_origin origin, dtack_error *error) {
  const dtack_row_field *field = &dtack_row_fields[index];
  const bool output = index >= DTACK_ROW_INPUTS;
  for (uint32_t i = 0; i < field->digits; i++) {
    const char digit = row->text[field->column + i];
    if (isxdigit((unsigned char)digit) && digit_value(digit) >> field->bits / field->digits == 0) continue;
    if (output && (digit == 'x' || digit == 'z')) continue;
    const char *allowed = field->bits == 3 ? "0 to 7" : "hex digits";
    return dtack_fail_at(error, origin, "%s %s is '%.*s'; it takes %s%s", output ? "output" : "input",
                         field->name, field->digits, row->text + field->column,
                         field->bits == 1 ? "0 or 1" : allowed, output ? ", or x or z" : "");
  }
  return true;
}

bool dtack_row_parse(dtack_pin_row *row, const char *line, dtack_origin origin, dtack_error *error) {
  uint32_t column = 0;
  for (; *line && *line != '#' && column < DTACK_ROW_LENGTH; column++) {
    const bool gap = *line == ' ' || *line == '\t';
    if (gap != (blank[column] == ' ')) break;
    row->text[column] = (char)(gap ? ' ' : tolower((unsigned char)*line));
    do line++;
    while (gap && (*line == ' ' || *line == '\t'));
  }
  line += strspn(line, " \t");
  if (column != DTACK_ROW_LENGTH || (*line && *line != '#') || !strchr("rf", row->text[0]))
    return dtack_fail_at(error, origin,
                         "expected 'trace NAME', a # comment, or a row of nine fields such as "
                         "'R 1111111 7 ffff 0001 6 000002 zzzz 11111'");
  row->text[0] = (char)toupper((unsigned char)row->text[0]);
  row->text[DTACK_ROW_LENGTH] = '\0';
  for (uint32_t i = 0; i < DTACK_ROW_FIELDS; i++)
    if (!check_field(row, i, origin, error)) return false;
  return true;
}

dtack_row_value dtack_row_read(const dtack_pin_row *row, const dtack_row_field *field) {
  const uint32_t bits = field->digits == 1 ? field->bits : 4;
  const uint32_t all = (1U << bits) - 1;
  dtack_row_value value = {0, 0, 0};
  for (uint32_t i = 0; i < field->digits; i++) {
    const char digit = row->text[field->column + i];
    value.z = value.z << bits | (digit == 'z' ? all : 0);
    value.x = value.x << bits | (digit == 'x' ? all : 0);
    value.level = value.level << bits | (digit == 'z' || digit == 'x' ? 0 : digit_value(digit));
  }
  return value;
}

static void write_field(dtack_pin_row *row, const dtack_row_field *field, uint32_t group_levels) {
  uint32_t value = (group_levels & field->pins) >> dtack_lowest_bit(field->pins);
  for (uint32_t i = field->digits; i--; value >>= 4)
    row->text[field->column + i] = "0123456789abcdef"[value & 15];
}

void dtack_row_get_inputs(const dtack_pin_row *row, dtack_pins *pins) {
  for (const dtack_row_field *field = dtack_row_fields; field < dtack_row_fields + DTACK_ROW_INPUTS;
       field++) {
    pins->level[field->group] &= ~field->pins;
    pins->level[field->group] |= dtack_row_read(row, field).level << dtack_lowest_bit(field->pins);
  }
}

void dtack_row_set_inputs(dtack_pin_row *row, dtack_edge edge, const dtack_pins *pins) {
  memcpy(row->text, blank, sizeof blank);
  row->text[0] = edge == DTACK_RISE ? 'R' : 'F';
  for (const dtack_row_field *field = dtack_row_fields; field < dtack_row_fields + DTACK_ROW_INPUTS; field++)
    write_field(row, field, pins->level[field->group]);
}

void dtack_row_set_outputs(dtack_pin_row *row, const dtack_drive *drive) {
  for (uint32_t i = DTACK_ROW_INPUTS; i < DTACK_ROW_FIELDS; i++) {
    const dtack_row_field *field = &dtack_row_fields[i];
    const bool open_drain = field->group == DTACK_CONTROL && field->pins & (DTACK_PIN_RESET | DTACK_PIN_HALT);
    if (drive->enable[field->group] & field->pins)
      write_field(row, field, drive->level[field->group]);
    else
      memset(row->text + field->column, open_drain ? '1' : 'z', field->digits);
  }
}

void dtack_row_blur(dtack_pin_row *row, bool in_cycle, bool vma_moving) {
  const bool held_in_reset = row->text[dtack_row_fields[0].column] == '0';
  const bool strobes_float = row->text[DTACK_ROW_FIRST_OUTPUT] == 'z';
  for (uint32_t i = DTACK_ROW_INPUTS; i < DTACK_ROW_FIELDS; i++) {
    const dtack_row_field *field = &dtack_row_fields[i];
    const uint32_t pin = field->group == DTACK_CONTROL ? field->pins : 0;
    if ((held_in_reset && pin != DTACK_PIN_E) || (pin == DTACK_PIN_VMA && (vma_moving || strobes_float)) ||
        (pin == DTACK_PIN_FC && !in_cycle && row->text[field->column] != 'z'))
      memset(row->text + field->column, 'x', field->digits);
  }
}

bool dtack_row_field_agrees(const dtack_pin_row *wanted, const dtack_pin_row *actual,
                            const dtack_row_field *field) {
  for (uint32_t column = field->column; column < field->column + field->digits; column++)
    if (wanted->text[column] != 'x' && wanted->text[column] != actual->text[column]) return false;
  return true;
}
