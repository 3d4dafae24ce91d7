#include "cpu/sequencer.h"

#include <stddef.h>

#include "cpu/alu.h"
#include "cpu/calculate.h"
#include "cpu/status.h"

_Static_assert((int)SLOT_COUNT <= (int)DTACK_SEQUENCER_SLOTS, "the sequencer's struct must hold every slot");

static void start_routine(dtack_sequencer *seq, Routine which) {
  seq->step = dtack_microcode_routine[which];
  seq->request = (dtack_request){.kind = DTACK_REQUEST_IDLE};
  seq->stopped = false;
  seq->halt = DTACK_HALT_NONE;
}

void dtack_sequencer_init(dtack_sequencer *seq) {
  *seq = (dtack_sequencer){.system = SR_S | SR_MASK};
  seq->slot[ONES] = UINT32_MAX;
  for (uint32_t n = 0; ZERO + n < SLOT_COUNT; n++) seq->slot[ZERO + n] = n;
  dtack_sequencer_reset(seq);
}

void dtack_sequencer_reset(dtack_sequencer *seq) {
  seq->level7_edge = seq->stale_autovector = false;
  seq->in_exception = true;
  seq->exception = (dtack_exception){.vector = DTACK_VECTOR_RESET};
  dtack_sequencer_set_sr(seq, SR_S | SR_MASK | seq->ccr);
  start_routine(seq, ROUTINE_RESET);
}

void dtack_sequencer_begin(dtack_sequencer *seq, uint32_t address, uint16_t opcode, uint16_t next_word) {
  seq->slot[PC] = address + 2;
  seq->slot[FETCH] = address + 4;
  seq->slot[IRC] = next_word;
  seq->ir = opcode;
  seq->attention = ATTEND_OTHER;
  start_routine(seq, ROUTINE_NEXT);
}

/* ---- Time and the bus. Each function returns false if it had to leave a request for the bus unit. ---- */

static void request_cycle(dtack_sequencer *seq, dtack_request_kind kind, uint32_t address, uint8_t size,
                          uint32_t space, dtack_purpose purpose) {
  dtack_request *request = &seq->request;
  request->kind = kind;
  request->address = address;
  request->size = size;
  request->fc = (uint8_t)(space | (seq->system & SR_S ? DTACK_FC_SUPERVISOR : 0U));
  request->locked = request->held_up = request->bad_retry = false;
  request->purpose = purpose;
}

DTACK_INLINE uint32_t operand_address(const dtack_sequencer *seq, const Step *step) {
  const int32_t offset = step->c >> OFFSET_SHIFT;
  return seq->slot[step->b] + (uint32_t)offset;
}

static void request_operand(dtack_sequencer *seq, const Step *step, dtack_request_kind kind, uint8_t size) {
  static const struct {
    uint8_t space;
    dtack_purpose purpose;
  } accesses[ACCESS_KINDS] = {
      [ACCESS_DATA] = {DTACK_FC_DATA, DTACK_FOR_OPERAND},
      [ACCESS_PROGRAM] = {DTACK_FC_PROGRAM, DTACK_FOR_OPERAND},
      [ACCESS_STACK] = {DTACK_FC_DATA, DTACK_FOR_STACK},
      [ACCESS_VECTOR] = {DTACK_FC_DATA, DTACK_FOR_VECTOR},
      [ACCESS_RESET_VECTOR] = {DTACK_FC_PROGRAM, DTACK_FOR_VECTOR},
      [ACCESS_LOCKED] = {DTACK_FC_DATA, DTACK_FOR_OPERAND},
  };
  const uint32_t access = (uint32_t)step->c % ACCESS_KINDS;
  request_cycle(seq, kind, operand_address(seq, step), size, accesses[access].space,
                accesses[access].purpose);
  seq->request.locked = access == ACCESS_LOCKED;
}

DTACK_INLINE uint32_t page_of(uint32_t address) { return address >> DTACK_PAGE_BITS & (DTACK_PAGES - 1); }

/* Accounts for a cycle to plain memory, if it is aligned and there is time for it. */
DTACK_INLINE bool spend_cycle(dtack_direct_run *run, uint32_t address, uint32_t size) {
  const uint32_t clocks = run->map->clocks[page_of(address)];
  if (DTACK_RARELY(address & (size - 1) || clocks > run->clocks)) return false;
  run->last_cycle = run->clocks;
  run->clocks -= clocks;
  run->cycles++;
  return true;
}

DTACK_INLINE bool read_direct(dtack_direct_run *run, uint32_t address, uint32_t size, uint32_t *value) {
  if (!run) return false;
  const uint8_t *page = run->map->read[page_of(address)];
  if (DTACK_RARELY(!page || !spend_cycle(run, address, size))) return false;
  const uint8_t *bytes = page + address % DTACK_PAGE_SIZE;
  *value = size == 1 ? (uint32_t)bytes[0] : (uint32_t)bytes[0] << 8 | bytes[1];
  return true;
}

DTACK_INLINE bool fetch(dtack_sequencer *seq, dtack_direct_run *run) {
  const uint32_t address = seq->slot[FETCH];
  seq->slot[FETCH] = address + 2;
  if (read_direct(run, address, 2, &seq->slot[IRC])) return true;
  request_cycle(seq, DTACK_REQUEST_READ, address, 2, DTACK_FC_PROGRAM, DTACK_FOR_PREFETCH);
  return false;
}

DTACK_INLINE void sample_interrupts(dtack_sequencer *seq) { seq->attention |= seq->wanted; }

DTACK_INLINE void load_ir(dtack_sequencer *seq) {
  seq->ir = seq->slot[IRC];
  sample_interrupts(seq);
}

DTACK_INLINE bool prefetch(dtack_sequencer *seq, dtack_direct_run *run) {
  load_ir(seq);
  seq->slot[PC] = seq->slot[FETCH];
  return fetch(seq, run);
}

DTACK_INLINE void store_read(uint32_t *slot, Op op, uint32_t value) {
  if (op == OP_READ_HIGH)
    *slot = merge_high(*slot, value << 16);
  else
    *slot = merge(*slot, value, op == OP_READ_WORD ? WORD : BYTE);
}

DTACK_INLINE bool read_operand(dtack_sequencer *seq, dtack_direct_run *run, const Step *step, Op op) {
  const uint8_t size = op == OP_READ_BYTE ? 1 : 2;
  uint32_t value = 0;
  if (read_direct(run, operand_address(seq, step), size, &value)) {
    store_read(&seq->slot[step->a], op, value);
    return true;
  }
  request_operand(seq, step, DTACK_REQUEST_READ, size);
  return false;
}

DTACK_INLINE bool write_operand(dtack_sequencer *seq, dtack_direct_run *run, const Step *step, uint8_t size,
                                uint32_t value) {
  const uint32_t address = operand_address(seq, step);
  uint8_t *page = run ? run->map->write[page_of(address)] : NULL;
  if (page && spend_cycle(run, address, size)) {
    uint8_t *bytes = page + address % DTACK_PAGE_SIZE;
    if (size == 2) bytes[0] = (uint8_t)(value >> 8);
    bytes[size - 1] = (uint8_t)value;
    return true;
  }
  request_operand(seq, step, DTACK_REQUEST_WRITE, size);
  seq->request.data = value & (size == 1 ? 0xFFU : 0xFFFFU);
  return false;
}

DTACK_INLINE bool request_time(dtack_sequencer *seq, dtack_request_kind kind, uint32_t clocks) {
  seq->request.kind = kind;
  seq->request.clocks = clocks;
  return false;
}

DTACK_INLINE bool idle(dtack_sequencer *seq, dtack_direct_run *run, uint32_t clocks) {
  if (!run || DTACK_RARELY(clocks > run->clocks)) return request_time(seq, DTACK_REQUEST_IDLE, clocks);
  run->clocks -= clocks;
  return true;
}

static const Step *take_fault(dtack_sequencer *seq, const Step *faulted);

/* Finishes the step that made the last request, and returns the step to go on with. */
DTACK_INLINE const Step *take_outcome(dtack_sequencer *seq) {
  const Step *next = &dtack_microcode[seq->step];
  const dtack_request *request = &seq->request;
  if (request->kind != DTACK_REQUEST_READ && request->kind != DTACK_REQUEST_WRITE) return next;
  const Step *done = next - 1;
  if (DTACK_RARELY(request->purpose == DTACK_FOR_ACKNOWLEDGE))
    dtack_sequencer_acknowledged(seq);
  else if (DTACK_RARELY(request->ending >= DTACK_ENDED_BERR))
    return take_fault(seq, done);
  else if (request->purpose == DTACK_FOR_PREFETCH)
    seq->slot[IRC] = request->result;
  else if (request->kind == DTACK_REQUEST_READ)
    store_read(&seq->slot[done->a], (Op)done->op, request->result);
  return next;
}

/* ---- Steps that take no time ---- */

DTACK_INLINE const Step *next_instruction(dtack_sequencer *seq) {
  seq->ird = seq->ir;
  if (DTACK_RARELY(seq->attention)) {
    const Step *exception = dtack_sequencer_attend(seq);
    if (exception) return exception;
  }
  seq->instruction_address = seq->slot[PC] - 2;
  seq->instructions++;
  return &dtack_microcode[dtack_microcode_entry[seq->ir]];
}

DTACK_INLINE uint32_t index_of(const dtack_sequencer *seq) {
  const uint32_t word = seq->slot[IRC];
  return sign_extend(word, BYTE) + sign_extend(seq->slot[word >> 12 & 15], word & 0x0800 ? LONG : WORD);
}

/* One ALU step. `high` takes the upper halves, and continues from the flags that the lower halves left. */
DTACK_INLINE void operate(dtack_sequencer *seq, const Step *step, Op op, bool high) {
  uint32_t *a = &seq->slot[step->a];
  const uint32_t b = seq->slot[step->b];
  const uint32_t size = high ? WORD : (uint32_t)step->c;
  const uint32_t x = high ? *a & HIGH_HALF : *a << size;
  const uint32_t y = high ? b & HIGH_HALF : b << size;
  const uint32_t before = seq->ccr;
  const bool extended = op == OP_ADDX || op == OP_SUBX || op == OP_NEGX;
  const uint32_t carry = (high || extended) && before & (high ? CCR_C : CCR_X) ? 1U << size : 0;
  uint32_t ccr = before;
  uint32_t result = 0;
  switch (op) {
  case OP_AND: result = alu_logic(&ccr, x & y); break;
  case OP_OR: result = alu_logic(&ccr, x | y); break;
  case OP_EOR: result = alu_logic(&ccr, x ^ y); break;
  case OP_ADD:
  case OP_ADDX: result = alu_add(&ccr, x, y, carry); break;
  case OP_SUB:
  case OP_SUBX: result = alu_sub(&ccr, x, y, carry); break;
  case OP_NEG:
  case OP_NEGX: result = alu_sub(&ccr, 0, x, carry); break;
  case OP_CMP: alu_cmp(&ccr, x, y); break;
  case OP_TEST: ccr = (ccr & (high ? CCR_X | CCR_V | CCR_C : CCR_X)) | flags_nz(y); break;
  default: result = alu_logic(&ccr, y); break;
  }
  if (high || extended) keep_nonzero(&ccr, before);
  seq->ccr = ccr;
  if (op == OP_CMP || op == OP_TEST) return;
  *a = high ? merge_high(*a, result) : merge(*a, result >> size, size);
}

DTACK_INLINE void store_calculation(dtack_sequencer *seq, const Step *step, Calculation done, uint32_t size) {
  seq->slot[step->a] = merge(seq->slot[step->a], done.value, size);
  seq->ccr = done.ccr;
  seq->slot[DELAY] = done.clocks;
}

DTACK_INLINE void operate_on_bit(dtack_sequencer *seq, const Step *step) {
  uint32_t *a = &seq->slot[step->a];
  const uint32_t number = seq->slot[step->b] & (31 - (uint32_t)step->c);
  const uint32_t bit = 1U << number;
  seq->ccr = (seq->ccr & ~(uint32_t)CCR_Z) | (*a & bit ? 0U : CCR_Z);
  seq->slot[DELAY] = number > 15 ? 2 : 0;
  if (step->op == OP_BCHG) *a ^= bit;
  if (step->op == OP_BCLR) *a &= ~bit;
  if (step->op == OP_BSET) *a |= bit;
}

DTACK_INLINE bool pick(dtack_sequencer *seq, uint32_t reversal) {
  const uint32_t list = seq->slot[LIST];
  if (list == 0) return false;
  seq->slot[PICKED] = dtack_lowest_bit(list) ^ reversal;
  seq->slot[LIST] = list & (list - 1);
  return true;
}

DTACK_INLINE uint32_t vector_address(dtack_sequencer *seq) {
  seq->exception.frame = seq->slot[SP];
  seq->exception.pc = seq->slot[PC];
  return seq->exception.vector * 4U;
}

DTACK_INLINE uint32_t number_in(const Step *step) { return (uint32_t)step->c; }

/* Runs `step`; `*next` is already the one behind it. Returns false if it left a request. */
DTACK_INLINE bool run_step(dtack_sequencer *seq, dtack_direct_run *run, const Step *step, const Step **next) {
  uint32_t *const r = seq->slot;
#define A r[step->a]
#define B r[step->b]
#define C number_in(step)
  switch ((Op)step->op) {
  case OP_FETCH: return fetch(seq, run);
  case OP_FETCH_PC: r[PC] = r[FETCH]; return fetch(seq, run);
  case OP_PREFETCH: return prefetch(seq, run);
  case OP_PREFETCH_NEXT:
    if (!prefetch(seq, run)) return false;
    *next = next_instruction(seq);
    break;
  case OP_PREFETCH_KEEP_PC: load_ir(seq); return fetch(seq, run);
  case OP_SAMPLE: sample_interrupts(seq); break;

  case OP_READ_BYTE: return read_operand(seq, run, step, OP_READ_BYTE);
  case OP_READ_WORD: return read_operand(seq, run, step, OP_READ_WORD);
  case OP_READ_HIGH: return read_operand(seq, run, step, OP_READ_HIGH);
  case OP_READ_LOCKED: request_operand(seq, step, DTACK_REQUEST_READ, 1); return false;
  case OP_WRITE_BYTE: return write_operand(seq, run, step, 1, A);
  case OP_WRITE_WORD: return write_operand(seq, run, step, 2, A);
  case OP_WRITE_HIGH: return write_operand(seq, run, step, 2, A >> 16);
  case OP_ACKNOWLEDGE:
    request_cycle(seq, DTACK_REQUEST_READ, 0xFFFFFFF0U | (uint32_t)seq->exception.level << 1, 2, DTACK_FC_CPU,
                  DTACK_FOR_ACKNOWLEDGE);
    return false;

  case OP_IDLE: return idle(seq, run, step->a);
  case OP_IDLE_DELAY: return idle(seq, run, step->a + r[DELAY]);
  case OP_RESET_PIN:
  case OP_HALT:
    /* These move a pin, so a direct run leaves them to the next rising edge. */
    if (run) {
      *next = step;
      return request_time(seq, DTACK_REQUEST_IDLE, 0);
    }
    if (step->op == OP_RESET_PIN) return request_time(seq, DTACK_REQUEST_RESET, step->a);
    seq->halt = step < routine(ROUTINE_NEXT) ? DTACK_HALT_DOUBLE_FAULT : DTACK_HALT_JAMMED;
    return request_time(seq, DTACK_REQUEST_HALT, step->a);

  case OP_COPY: A = merge(A, B, C); break;
  case OP_COPY_HIGH: A = merge_high(A, B); break;
  case OP_LOAD_HIGH: A = merge_high(A, B << 16); break;
  case OP_ROTATE: A = B << C | B >> (32 - C); break;
  case OP_EXTEND: A = sign_extend(B, C); break;
  case OP_OFFSET: A = B + C; break;
  case OP_SUM: A = B + r[C]; break;
  case OP_DIFFERENCE: A = B - r[C]; break;
  case OP_DISPLACE: A = B + C + sign_extend(r[IRC], WORD); break;
  case OP_INDEX: A = B + C + index_of(seq); break;
  case OP_FROM_PICKED: A = r[r[PICKED]]; break;
  case OP_TO_PICKED: r[r[PICKED]] = A; break;

  case OP_MOVE: operate(seq, step, OP_MOVE, false); break;
  case OP_TEST: operate(seq, step, OP_TEST, false); break;
  case OP_AND: operate(seq, step, OP_AND, false); break;
  case OP_OR: operate(seq, step, OP_OR, false); break;
  case OP_EOR: operate(seq, step, OP_EOR, false); break;
  case OP_ADD: operate(seq, step, OP_ADD, false); break;
  case OP_ADDX: operate(seq, step, OP_ADDX, false); break;
  case OP_SUB: operate(seq, step, OP_SUB, false); break;
  case OP_SUBX: operate(seq, step, OP_SUBX, false); break;
  case OP_CMP: operate(seq, step, OP_CMP, false); break;
  case OP_NEG: operate(seq, step, OP_NEG, false); break;
  case OP_NEGX: operate(seq, step, OP_NEGX, false); break;
  case OP_TEST_HIGH: operate(seq, step, OP_TEST, true); break;
  case OP_AND_HIGH: operate(seq, step, OP_AND, true); break;
  case OP_OR_HIGH: operate(seq, step, OP_OR, true); break;
  case OP_EOR_HIGH: operate(seq, step, OP_EOR, true); break;
  case OP_ADD_HIGH: operate(seq, step, OP_ADD, true); break;
  case OP_SUB_HIGH: operate(seq, step, OP_SUB, true); break;
  case OP_NEG_HIGH: operate(seq, step, OP_NEG, true); break;
  case OP_ABCD: store_calculation(seq, step, dtack_decimal_add(A, B, seq->ccr), BYTE); break;
  case OP_SBCD: store_calculation(seq, step, dtack_decimal_subtract(A, B, seq->ccr), BYTE); break;
  case OP_NBCD: store_calculation(seq, step, dtack_decimal_subtract(0, A, seq->ccr), BYTE); break;
  case OP_SHIFT:
    store_calculation(seq, step, dtack_shift((Shift)(C & 7), C & 24, A, B & 63, seq->ccr), LONG);
    break;
  case OP_BTST:
  case OP_BCHG:
  case OP_BCLR:
  case OP_BSET: operate_on_bit(seq, step); break;
  case OP_MULU: store_calculation(seq, step, dtack_multiply(false, A, B, seq->ccr), LONG); break;
  case OP_MULS: store_calculation(seq, step, dtack_multiply(true, A, B, seq->ccr), LONG); break;
  case OP_DIVU: store_calculation(seq, step, dtack_divide_unsigned(A, B, seq->ccr), LONG); break;
  case OP_DIVS: store_calculation(seq, step, dtack_divide_signed(A, B, seq->ccr), LONG); break;

  case OP_FROM_SR: A = dtack_sequencer_sr(seq); break;
  case OP_TO_CCR: seq->ccr = A & CCR_ALL; break;
  case OP_TO_SR: dtack_sequencer_set_sr(seq, A); break;

  case OP_SKIP_IF:
    if (condition_holds(step->a, seq->ccr)) *next += step->c;
    break;
  case OP_SKIP_IF_ZERO:
    if ((A & 0xFFFF) == 0) *next += step->c;
    break;
  case OP_PICK:
    if (!pick(seq, step->a)) *next += step->c;
    break;
  case OP_PRIVILEGED:
    if (!(seq->system & SR_S) && !seq->stale_autovector) *next = routine(ROUTINE_PRIVILEGE);
    break;
  case OP_UNDEFINED:
    if (!seq->stale_autovector) *next = routine((Routine)step->a);
    break;
  case OP_STOP:
    seq->stopped = true;
    if (!(seq->attention & (ATTEND_INTERRUPT | ATTEND_TRACE))) *next += step->c;
    /* Waiting for the pins to change is the caller's business, and far cheaper there. */
    if (run && dtack_sequencer_asleep(seq)) return request_time(seq, DTACK_REQUEST_IDLE, 0);
    break;
  case OP_NEXT: *next = next_instruction(seq); break;

  case OP_ENTER: dtack_sequencer_enter(seq, step); break;
  case OP_VECTOR_ADDRESS: A = vector_address(seq); break;
  case OP_HANDLER:
    r[FETCH] = seq->exception.handler = A;
    seq->handlers_found++;
    seq->request.ending = DTACK_ENDED_DTACK; /* a direct fetch will not say so */
    break;
  case OP_LATCH_VPA: seq->stale_autovector = seq->request.ending == DTACK_ENDED_VPA; break;
  }
#undef A
#undef B
#undef C
  return true;
}

/* A bus error lets the second half of a bus step finish. An address error is found as the address goes out,
 * which is before that half, unless the sequencer ran ahead while the bus was not to be had. */
static const Step *take_fault(dtack_sequencer *seq, const Step *faulted) {
  const Step *unused = faulted;
  if (faulted->c & SECOND_HALF && (seq->request.ending == DTACK_ENDED_BERR || seq->request.held_up))
    run_step(seq, NULL, faulted + 1, &unused);
  return dtack_sequencer_fault(seq, faulted);
}

DTACK_INLINE void run_steps(dtack_sequencer *seq, dtack_direct_run *run) {
  const Step *next = take_outcome(seq);
  for (;;) {
    const Step *step = next++;
    if (!run_step(seq, run, step, &next)) break;
  }
  seq->step = (uint32_t)(next - dtack_microcode);
}

void dtack_sequencer_resume(dtack_sequencer *seq) { run_steps(seq, NULL); }

void dtack_sequencer_take_outcome(dtack_sequencer *seq) {
  seq->step = (uint32_t)(take_outcome(seq) - dtack_microcode);
  seq->request.kind = DTACK_REQUEST_IDLE;
}

void dtack_sequencer_resume_direct(dtack_sequencer *seq, dtack_direct_run *run) {
  dtack_direct_run in_registers = *run;
  run_steps(seq, &in_registers);
  *run = in_registers;
}

bool dtack_sequencer_cycle_follows(const dtack_sequencer *seq) {
  dtack_sequencer copy = *seq;
  copy.request.ending = DTACK_ENDED_DTACK;
  dtack_sequencer_resume(&copy);
  return copy.request.kind == DTACK_REQUEST_READ || copy.request.kind == DTACK_REQUEST_WRITE;
}
