//go:build !purego

#include "textflag.h"

// func hasAVX2() bool
TEXT ·hasAVX2(SB), NOSPLIT, $0-1
	MOVB $0, ret+0(FP)

	// Leaf 7 must exist.
	XORL AX, AX
	CPUID
	CMPL AX, $7
	JB   done

	// Bit 27 says that XGETBV may be used, and bit 28 that there is AVX.
	MOVL $1, AX
	CPUID
	NOTL CX
	ANDL $(3<<27), CX
	JNZ  done

	// The operating system must save the X and Y registers.
	XGETBV
	NOTL AX
	ANDL $6, AX
	JNZ  done

	MOVL  $7, AX
	CPUID
	BTL   $5, BX
	SETCS ret+0(FP)

done:
	RET

// func validAVX2(t *tableSet, b []byte) bool
//
// SI is the block, and CX counts the bytes from there on. The last block has under 32 of them
// and is filled up with zeros, so a rune that is cut short is always followed by ASCII.
TEXT ·validAVX2(SB), NOSPLIT, $0-33
	MOVQ b_base+8(FP), SI
	MOVQ b_len+16(FP), CX

ascii:
	VMOVDQU   (SI), Y0
	VPMOVMSKB Y0, AX
	CMPQ      CX, $32
	JBE       lastASCII
	TESTL     AX, AX
	JNZ       prepare
	ADDQ      $32, SI
	SUBQ      $32, CX
	JMP       ascii

lastASCII:
	BTSQ CX, AX
	BSFQ AX, AX
	CMPQ AX, CX
	JNE  prepare
	MOVB $1, ret+32(FP)
	VZEROUPPER
	RET

prepare:
	MOVQ    t+0(FP), DX
	VMOVDQU 0(DX), Y8    // nibbles[0]
	VMOVDQU 32(DX), Y9   // nibbles[1]
	VMOVDQU 64(DX), Y10  // nibbles[2]
	VMOVDQU 96(DX), Y11  // lowNibble
	VMOVDQU 128(DX), Y12 // third
	VMOVDQU 160(DX), Y13 // fourth
	VMOVDQU 192(DX), Y14 // topBit
	VPXOR   Y1, Y1, Y1   // Y1 is the block before.
	VPXOR   Y7, Y7, Y7   // Y7 collects the faults.

block:
	VMOVDQU (SI), Y0
	CMPQ    CX, $32
	JAE     check
	SUBQ    CX, DX
	VPAND   256(DX), Y0, Y0 // keep[32-CX:]

check:
	// Y6 gets the 16 bytes in front of each half of the block.
	VPERM2I128 $0x21, Y0, Y1, Y6

	// Y5 gets the faults of each byte and the one before it.
	VPALIGNR $15, Y6, Y0, Y2
	VPSRLW   $4, Y2, Y3
	VPAND    Y11, Y3, Y3
	VPSHUFB  Y3, Y8, Y5
	VPAND    Y11, Y2, Y2
	VPSHUFB  Y2, Y9, Y4
	VPAND    Y4, Y5, Y5
	VPSRLW   $4, Y0, Y3
	VPAND    Y11, Y3, Y3
	VPSHUFB  Y3, Y10, Y4
	VPAND    Y4, Y5, Y5

	// Y2 gets the top bit of each byte that must be the third or fourth of a rune.
	VPALIGNR $14, Y6, Y0, Y2
	VPSUBUSB Y12, Y2, Y2
	VPALIGNR $13, Y6, Y0, Y3
	VPSUBUSB Y13, Y3, Y3
	VPOR     Y3, Y2, Y2
	VPAND    Y14, Y2, Y2
	VPXOR    Y2, Y5, Y5
	VPOR     Y5, Y7, Y7

	VMOVDQA Y0, Y1
	ADDQ    $32, SI
	SUBQ    $32, CX
	JAE     block

	VPTEST Y7, Y7
	SETEQ  ret+32(FP)
	VZEROUPPER
	RET
