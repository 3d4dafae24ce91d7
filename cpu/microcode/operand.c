#include "cpu/microcode/operand.h"

Operand operand_from_fields(uint32_t mode, uint32_t reg) {
  if (mode == 7) return (Operand){reg <= 4 ? (Mode)(ABSOLUTE_SHORT + reg) : NO_MODE, FETCH};
  return (Operand){(Mode)mode, (Slot)((mode == DATA_REGISTER ? D0 : A0) + reg)};
}

bool is_register(Operand operand) { return operand.mode <= ADDRESS_REGISTER; }

bool is_in_memory(Operand operand) { return !is_register(operand) && operand.mode != IMMEDIATE; }

int32_t stride(Operand operand, Size size) {
  if (size == BYTE) return operand.reg == SP ? 2 : 1;
  return size == WORD ? 2 : 4;
}

void add_extension(Program *p, Operand operand, Slot to) {
  /* PC-relative modes count from the extension word, which is just behind FETCH. */
  const int32_t bias = operand.reg == FETCH ? -2 : 0;
  if (operand.mode == ABSOLUTE_SHORT)
    emit(p, OP_EXTEND, to, IRC, WORD);
  else if (operand.mode == INDEXED || operand.mode == PC_INDEXED)
    emit(p, OP_INDEX, to, operand.reg, bias);
  else
    emit(p, OP_DISPLACE, to, operand.reg, bias);
}

void take_long_extension(Program *p, Slot to) {
  emit(p, OP_LOAD_HIGH, to, IRC, 0);
  fetch(p);
  copy(p, to, IRC, WORD);
}

Place computed_place(Operand operand) {
  return (Place){AT, 0, operand.mode >= PC_DISPLACED ? ACCESS_PROGRAM : ACCESS_DATA};
}

/* The address unit holds FETCH between its other jobs. Modes that borrow it either save it in PC first or
 * rebuild it from PC afterwards, and a fault shows which. */
Place locate(Program *p, Operand operand, Size size) {
  switch (operand.mode) {
  case PREDECREMENT:
    if (size != LONG) update_pc(p);
    idle(p, 2);
    add_number(p, operand.reg, -stride(operand, size));
    return (Place){operand.reg, 0, ACCESS_DATA};
  case INDEXED:
  case PC_INDEXED:
  case DISPLACED:
  case PC_DISPLACED:
    if (operand.mode == INDEXED || operand.mode == PC_INDEXED) idle(p, 2);
    add_extension(p, operand, AT);
    fetch(p);
    return computed_place(operand);
  case ABSOLUTE_SHORT:
  case ABSOLUTE_LONG:
    if (operand.mode == ABSOLUTE_LONG)
      take_long_extension(p, AT);
    else
      add_extension(p, operand, AT);
    fetch_and_update_pc(p);
    return computed_place(operand);
  default: return (Place){operand.reg, 0, ACCESS_DATA};
  }
}

Place move_on(Program *p, Operand operand, Size size, Place place) {
  if (operand.mode != POSTINCREMENT) return place;
  in_second_half(p);
  add_number(p, operand.reg, stride(operand, size));
  place.offset -= stride(operand, size);
  return place;
}

Place load_from_memory(Program *p, Operand operand, Size size, Slot to) {
  const Place place = locate(p, operand, size);
  read_value(p, to, place, size);
  return move_on(p, operand, size, place);
}

Slot load(Program *p, Operand operand, Size size, Slot spare) {
  if (is_register(operand)) return operand.reg;
  if (is_in_memory(operand)) {
    load_from_memory(p, operand, size, spare);
    return spare;
  }
  if (size == LONG)
    take_long_extension(p, spare);
  else
    copy(p, spare, IRC, LONG);
  fetch_and_update_pc(p);
  return spare;
}
