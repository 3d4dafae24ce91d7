#include "cpu/status.h"

#include <stddef.h>

static uint32_t mask_of(const dtack_sequencer *seq) { return (seq->system & SR_MASK) >> SR_MASK_SHIFT; }

/* A request counts once two samples agree, and lapses with the first that is too low. */
static void compare_level(dtack_sequencer *seq) {
  const bool above = seq->level > mask_of(seq) && seq->latest_level > mask_of(seq);
  const bool level7 = seq->level7_edge && seq->latest_level == 7;
  seq->wanted = 0;
  if (above || level7) seq->wanted = ATTEND_INTERRUPT | (uint32_t)seq->level << ATTEND_LEVEL_SHIFT;
}

void dtack_sequencer_see_level(dtack_sequencer *seq, uint32_t latest, uint32_t before) {
  seq->latest_level = (uint8_t)latest;
  if (latest == before && latest != seq->level) {
    seq->level = (uint8_t)latest;
    seq->level7_edge = latest == 7;
  }
  compare_level(seq);
}

uint16_t dtack_sequencer_sr(const dtack_sequencer *seq) { return (uint16_t)(seq->system | seq->ccr); }

void dtack_sequencer_set_sr(dtack_sequencer *seq, uint32_t sr) {
  if ((sr ^ seq->system) & SR_S) {
    const uint32_t other = seq->slot[OTHER_SP];
    seq->slot[OTHER_SP] = seq->slot[SP];
    seq->slot[SP] = other;
  }
  seq->system = sr & (SR_T | SR_S | SR_MASK);
  seq->ccr = sr & CCR_ALL;
  if (sr & SR_T) seq->attention |= ATTEND_OTHER;
  compare_level(seq);
}

bool dtack_sequencer_asleep(const dtack_sequencer *seq) {
  return seq->stopped && !((seq->attention | seq->wanted) & (ATTEND_INTERRUPT | ATTEND_TRACE)) &&
         seq->latest_level == seq->level;
}

const Step *dtack_sequencer_attend(dtack_sequencer *seq) {
  if (seq->attention & ATTEND_TRACE) return routine(ROUTINE_TRACE);
  if (seq->attention & ATTEND_INTERRUPT) return routine(ROUTINE_INTERRUPT);
  seq->in_exception = false;
  seq->attention = seq->system & SR_T ? ATTEND_TRACE : 0;
  return NULL;
}

void dtack_sequencer_enter(dtack_sequencer *seq, const Step *step) {
  /* Only an instruction that ran to its own trap is traced. */
  const bool group2 = step >= routine(ROUTINE_NEXT);
  const uint16_t sr = dtack_sequencer_sr(seq);
  const uint32_t level = step->a == DTACK_VECTOR_SPURIOUS ? seq->attention >> ATTEND_LEVEL_SHIFT : 0;
  const uint32_t mask = step->a == DTACK_VECTOR_SPURIOUS ? level << SR_MASK_SHIFT : sr & SR_MASK;
  seq->attention = (group2 ? seq->attention & ATTEND_TRACE : 0) | ATTEND_OTHER;
  seq->slot[SAVED_SR] = sr;
  dtack_sequencer_set_sr(seq, SR_S | mask | seq->ccr);
  seq->stopped = false;
  seq->in_exception = true;
  seq->exception.sr = sr;
  seq->exception.level = (uint8_t)level;
  /* A fault's vector was noted along with its address. */
  seq->exception.long_frame = step >= routine(ROUTINE_FAULT) && step < routine(ROUTINE_TRACE);
  if (!seq->exception.long_frame) seq->exception.vector = step->a;
  if (group2 && seq->stale_autovector)
    seq->exception.vector = (uint8_t)(DTACK_VECTOR_SPURIOUS + mask_of(seq));
}

void dtack_sequencer_acknowledged(dtack_sequencer *seq) {
  if (seq->request.ending == DTACK_ENDED_DTACK)
    seq->exception.vector = (uint8_t)seq->request.result;
  else if (seq->request.ending == DTACK_ENDED_VPA)
    seq->exception.vector = (uint8_t)(DTACK_VECTOR_SPURIOUS + seq->exception.level);
  else
    seq->exception.vector = DTACK_VECTOR_SPURIOUS;
  if (seq->exception.level == 7) seq->level7_edge = false;
  compare_level(seq);
}

static bool group1_comes_next(const dtack_sequencer *seq) {
  const Step *next = &dtack_microcode[dtack_microcode_entry[seq->ir]];
  return seq->attention & (ATTEND_TRACE | ATTEND_INTERRUPT) || next->op == OP_UNDEFINED ||
         (next->op == OP_PRIVILEGED && !(seq->system & SR_S));
}

const Step *dtack_sequencer_fault(dtack_sequencer *seq, const Step *faulted) {
  /* The last microinstruction of a program hands over to the next while its bus cycle is still running.
   * A fault in that cycle finds IRD loaded, and counts as part of whatever comes next. */
  const bool handed_over = faulted[1].op == OP_NEXT;
  if (handed_over) seq->ird = seq->ir;
  const bool not_instruction =
      seq->stale_autovector || (handed_over ? group1_comes_next(seq) : faulted < routine(ROUTINE_NEXT));
  const bool double_fault = !handed_over && faulted < routine(ROUTINE_TRACE);

  const dtack_request *request = &seq->request;
  dtack_exception *record = double_fault ? &seq->second_fault : &seq->exception;
  record->vector = request->ending == DTACK_ENDED_BERR ? DTACK_VECTOR_BUS_ERROR : DTACK_VECTOR_ADDRESS_ERROR;
  /* After a bad retry the cause is no longer latched, so nothing selects a vector. */
  if (request->bad_retry) record->vector = DTACK_VECTOR_RESET;
  seq->slot[DELAY] = request->bad_retry ? 0 : 2;
  record->long_frame = true;
  record->address = request->address;
  record->ir = (uint16_t)seq->ird;
  /* The undefined bits of the status word are left over from IRD. */
  record->status =
      (uint16_t)((seq->ird & 0xFFE0) | (request->kind == DTACK_REQUEST_READ ? DTACK_STATUS_READ : 0U) |
                 (not_instruction ? DTACK_STATUS_NOT_INSTRUCTION : 0U) | request->fc);
  seq->slot[FAULT_ADDRESS] = record->address;
  seq->slot[FAULT_IR] = record->ir;
  seq->slot[FAULT_STATUS] = record->status;
  return routine(double_fault ? ROUTINE_DOUBLE_FAULT : ROUTINE_FAULT);
}
