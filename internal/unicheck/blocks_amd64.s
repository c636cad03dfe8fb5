//go:build !purego

#include "textflag.h"

// func hasSSSE3() bool
TEXT ·hasSSSE3(SB), NOSPLIT, $0-1
	MOVL  $1, AX
	CPUID
	BTL   $9, CX
	SETCS ret+0(FP)
	RET

// func validSSSE3(t *tableSet, b []byte) bool
//
// SI is the block, and CX counts the bytes from there on. The last block has under 16 of them
// and is filled up with zeros, so a rune that is cut short is always followed by ASCII.
TEXT ·validSSSE3(SB), NOSPLIT, $0-33
	MOVQ b_base+8(FP), SI
	MOVQ b_len+16(FP), CX

ascii:
	MOVOU    (SI), X0
	PMOVMSKB X0, AX
	CMPQ     CX, $16
	JBE      lastASCII
	TESTL    AX, AX
	JNZ      prepare
	ADDQ     $16, SI
	SUBQ     $16, CX
	JMP      ascii

lastASCII:
	BTSL  CX, AX
	BSFL  AX, AX
	CMPL  AX, CX
	JNE   prepare
	MOVB  $1, ret+32(FP)
	RET

prepare:
	MOVQ  t+0(FP), DX
	MOVOU 0(DX), X8    // nibbles[0]
	MOVOU 16(DX), X9   // nibbles[1]
	MOVOU 32(DX), X10  // nibbles[2]
	MOVOU 48(DX), X11  // lowNibble
	MOVOU 64(DX), X12  // third
	MOVOU 80(DX), X13  // fourth
	MOVOU 96(DX), X14  // topBit
	PXOR  X1, X1       // X1 is the block before.
	PXOR  X7, X7       // X7 collects the faults.

block:
	MOVOU (SI), X0
	CMPQ  CX, $16
	JAE   check
	SUBQ  CX, DX
	MOVOU 128(DX), X2 // keep[16-CX:]
	PAND  X2, X0

check:
	// X5 gets the faults of each byte and the one before it.
	MOVO    X0, X2
	PALIGNR $15, X1, X2
	MOVO    X2, X3
	PSRLW   $4, X3
	PAND    X11, X3
	MOVO    X8, X5
	PSHUFB  X3, X5
	PAND    X11, X2
	MOVO    X9, X4
	PSHUFB  X2, X4
	PAND    X4, X5
	MOVO    X0, X3
	PSRLW   $4, X3
	PAND    X11, X3
	MOVO    X10, X4
	PSHUFB  X3, X4
	PAND    X4, X5

	// X2 gets the top bit of each byte that must be the third or fourth of a rune.
	MOVO    X0, X2
	PALIGNR $14, X1, X2
	PSUBUSB X12, X2
	MOVO    X0, X3
	PALIGNR $13, X1, X3
	PSUBUSB X13, X3
	POR     X3, X2
	PAND    X14, X2
	PXOR    X2, X5
	POR     X5, X7

	MOVO X0, X1
	ADDQ $16, SI
	SUBQ $16, CX
	JAE  block

	PXOR     X0, X0
	PCMPEQB  X0, X7
	PMOVMSKB X7, AX
	CMPL     AX, $0xffff
	SETEQ    ret+32(FP)
	RET
