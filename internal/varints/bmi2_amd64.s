//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func cpuid(leaf uint32) (eax, ebx, ecx uint32)
TEXT ·cpuid(SB), NOSPLIT, $0-20
	MOVL leaf+0(FP), AX
	XORL CX, CX
	CPUID
	MOVL AX, eax+8(FP)
	MOVL BX, ebx+12(FP)
	MOVL CX, ecx+16(FP)
	RET

// func writeBMI2(b []byte, words []uint64) (size int)
TEXT ·writeBMI2(SB), NOSPLIT, $0-56
	MOVQ  b_base+0(FP), DI
	MOVQ  words_base+24(FP), SI
	MOVQ  words_len+32(FP), CX
	LEAQ  ·shapes(SB), R8
	MOVQ  $0x7f7f7f7f7f7f7f7f, R9
	TESTQ CX, CX
	JZ    done

word:
	MOVQ  (SI), AX
	MOVQ  AX, BX
	ORQ   $1, BX
	BSRQ  BX, BX
	SHLQ  $4, BX                          // the offset of its shape
	PDEPQ R9, AX, DX
	ORQ   shape_continued(R8)(BX*1), DX
	MOVQ  DX, (DI)
	SHRQ  $56, AX
	ORL   $0x100, AX
	MOVW  AX, 8(DI)
	ADDQ  shape_size(R8)(BX*1), DI
	ADDQ  $8, SI
	DECQ  CX
	JNZ   word

done:
	SUBQ b_base+0(FP), DI
	MOVQ DI, size+48(FP)
	RET

// CONTINUED adds the high bits of the 16 bytes at offset(SI) to the low end of R8.
#define CONTINUED(offset) \
	MOVOU    offset(SI), X0 \
	PMOVMSKB X0, AX         \
	SHLQ     $16, R8        \
	ORQ      AX, R8

// func readBlocksBMI2(words []uint64, b []byte) (count, size int)
TEXT ·readBlocksBMI2(SB), NOSPLIT, $0-64
	MOVQ words_base+0(FP), DI
	MOVQ b_base+24(FP), SI
	LEAQ ·masks(SB), R9
	XORL R10, R10             // count
	XORL R11, R11             // size

block:
	LEAQ const_blockReach(R11), AX
	CMPQ AX, b_len+32(FP)
	JGT  done
	XORL R8, R8
	CONTINUED(48)
	CONTINUED(32)
	CONTINUED(16)
	CONTINUED(0)
	NOTQ R8                        // ends

	POPCNTQ R8, R12
	JZ      done
	ADDQ    R10, R12            // count after this block
	CMPQ    R12, words_len+8(FP)
	JGT     done
	XORL    CX, CX              // start
	XORL    R13, R13            // excess

varint:
	MOVQ   (SI)(CX*1), AX
	MOVQ   8(SI)(CX*1), DX
	TZCNTQ R8, R14
	MOVQ   R14, BX
	SUBQ   CX, BX
	LEAQ   1(R14), CX
	SHLQ   $4, BX               // the offset of its masks
	PEXTQ  (R9)(BX*1), AX, AX
	PEXTQ  8(R9)(BX*1), DX, DX
	ORQ    DX, R13
	SHLQ   $56, DX
	ORQ    DX, AX
	MOVQ   AX, (DI)
	ADDQ   $8, DI
	BLSRQ  R8, R8
	JNZ    varint

	CMPQ R13, $0xff // a tenth byte above 1
	JHI  done
	MOVQ R12, R10
	ADDQ CX, R11
	ADDQ CX, SI
	JMP  block

done:
	MOVQ R10, count+48(FP)
	MOVQ R11, size+56(FP)
	RET

// func writeTaggedBMI2(b []byte, tag byte, words []uint64) (size int)
TEXT ·writeTaggedBMI2(SB), NOSPLIT, $0-64
	MOVQ    b_base+0(FP), DI
	MOVBLZX tag+24(FP), R10
	MOVQ    words_base+32(FP), SI
	MOVQ    words_len+40(FP), CX
	LEAQ    ·shapes(SB), R8
	MOVQ    $0x7f7f7f7f7f7f7f7f, R9
	TESTQ   CX, CX
	JZ      done

word:
	MOVQ  (SI), AX
	MOVQ  AX, BX
	ORQ   $1, BX
	BSRQ  BX, BX
	SHLQ  $4, BX                        // the offset of its shape
	PDEPQ R9, AX, DX
	ORQ   shape_continued(R8)(BX*1), DX
	MOVB  R10, (DI)
	MOVQ  DX, 1(DI)
	SHRQ  $56, AX
	ORL   $0x100, AX
	MOVW  AX, 9(DI)
	MOVQ  shape_size(R8)(BX*1), BX
	INCQ  BX
	ADDQ  BX, DI
	ADDQ  $8, SI
	DECQ  CX
	JNZ   word

done:
	SUBQ b_base+0(FP), DI
	MOVQ DI, size+56(FP)
	RET

// func readTaggedBMI2(words []uint64, b []byte, tag byte) (count, size int)
TEXT ·readTaggedBMI2(SB), NOSPLIT, $0-72
	MOVQ words_base+0(FP), DI
	MOVQ b_base+24(FP), SI
	LEAQ ·masks(SB), R9
	MOVQ $0, count+56(FP)
	XORL R11, R11             // size

block:
	LEAQ const_blockReach(R11), AX
	CMPQ AX, b_len+32(FP)
	JGT  done
	XORL R8, R8
	CONTINUED(48)
	CONTINUED(32)
	CONTINUED(16)
	CONTINUED(0)
	NOTQ R8                        // ends

	POPCNTQ R8, R10
	SHRQ    $1, R10              // members left in this block
	JZ      done
	MOVQ    count+56(FP), R12
	ADDQ    R10, R12             // count after this block
	CMPQ    R12, words_len+8(FP)
	JGT     done
	XORL    CX, CX               // start
	XORL    R13, R13             // excess

member:
	MOVBLZX (SI)(CX*1), AX
	CMPB    AX, tag+48(FP)
	JNE     done
	MOVQ    1(SI)(CX*1), AX
	MOVQ    9(SI)(CX*1), DX
	BLSRQ   R8, R8
	TZCNTQ  R8, R14
	BLSRQ   R8, R8
	LEAQ    -1(R14), BX
	SUBQ    CX, BX
	LEAQ    1(R14), CX
	SHLQ    $4, BX              // the offset of its masks
	PEXTQ   (R9)(BX*1), AX, AX
	PEXTQ   8(R9)(BX*1), DX, DX
	ORQ     DX, R13
	SHLQ    $56, DX
	ORQ     DX, AX
	MOVQ    AX, (DI)
	ADDQ    $8, DI
	DECQ    R10
	JNZ     member

	CMPQ R13, $0xff         // a tenth byte above 1
	JHI  done
	MOVQ R12, count+56(FP)
	ADDQ CX, R11
	ADDQ CX, SI
	JMP  block

done:
	MOVQ R11, size+64(FP)
	RET
