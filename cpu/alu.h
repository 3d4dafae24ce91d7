/* Addition, subtraction and logic, with their flags. Operands arrive with their sign in bit 31 and zeros
 * below their last bit, so one formula serves every size. */
#ifndef DTACK_CPU_ALU_H
#define DTACK_CPU_ALU_H

#include "bus/drive.h"
#include "cpu/steps.h"

#define HIGH_HALF 0xFFFF0000U

/* `old` with its lowest byte, word or long replaced. */
DTACK_INLINE uint32_t merge(uint32_t old, uint32_t value, uint32_t size) {
  return old ^ ((old ^ value) & (UINT32_MAX >> size));
}

DTACK_INLINE uint32_t merge_high(uint32_t old, uint32_t value) {
  return (old & ~HIGH_HALF) | (value & HIGH_HALF);
}

DTACK_INLINE uint32_t sign_extend(uint32_t value, uint32_t size) {
  return (uint32_t)((int32_t)(value << size) >> size);
}

DTACK_INLINE uint32_t flags_nz(uint32_t result) { return (result >> 28 & CCR_N) | (result ? 0U : CCR_Z); }

DTACK_INLINE uint32_t alu_logic(uint32_t *ccr, uint32_t result) {
  *ccr = (*ccr & CCR_X) | flags_nz(result);
  return result;
}

DTACK_INLINE uint32_t alu_add(uint32_t *ccr, uint32_t x, uint32_t y, uint32_t carry) {
  const uint64_t wide = (uint64_t)x + y + carry;
  const uint32_t result = (uint32_t)wide;
  const uint32_t overflow = ((x ^ result) & (y ^ result)) >> 30 & CCR_V;
  *ccr = flags_nz(result) | overflow | (uint32_t)(wide >> 32) * (CCR_X | CCR_C);
  return result;
}

DTACK_INLINE uint32_t alu_sub(uint32_t *ccr, uint32_t x, uint32_t y, uint32_t borrow) {
  const uint64_t wide = (uint64_t)x - y - borrow;
  const uint32_t result = (uint32_t)wide;
  const uint32_t overflow = ((x ^ y) & (x ^ result)) >> 30 & CCR_V;
  *ccr = flags_nz(result) | overflow | ((uint32_t)(wide >> 32) & (CCR_X | CCR_C));
  return result;
}

DTACK_INLINE void alu_cmp(uint32_t *ccr, uint32_t x, uint32_t y) {
  const uint32_t extend = *ccr & CCR_X;
  alu_sub(ccr, x, y, 0);
  *ccr = (*ccr & ~(uint32_t)CCR_X) | extend;
}

/* A later part of a multi-word result can clear Z but not set it. */
DTACK_INLINE void keep_nonzero(uint32_t *ccr, uint32_t earlier_ccr) {
  *ccr &= earlier_ccr | ~(uint32_t)CCR_Z;
}

DTACK_INLINE bool condition_holds(uint32_t condition, uint32_t ccr) {
  /* One bit for each value of NZVC. */
  enum { C = 0xAAAA, V = 0xCCCC, Z = 0xF0F0, N = 0xFF00, ALL = 0xFFFF };
  static const uint16_t truth[16] = {
      ALL,
      0, /* T  F  */
      ALL ^ (C | Z),
      C | Z, /* HI LS */
      ALL ^ C,
      C, /* CC CS */
      ALL ^ Z,
      Z, /* NE EQ */
      ALL ^ V,
      V, /* VC VS */
      ALL ^ N,
      N, /* PL MI */
      ALL ^ N ^ V,
      N ^ V, /* GE LT */
      ALL ^ ((N ^ V) | Z),
      (N ^ V) | Z, /* GT LE */
  };
  return (uint32_t)truth[condition] >> (ccr & 15) & 1;
}

#endif
