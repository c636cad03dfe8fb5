//go:build !purego

#include "textflag.h"

#define GROUPS    $0x7f7f7f7f7f7f7f7f
#define CONTINUED $0x8080808080808000

// func putPvarintsBMI2(w *wire.Window, words []uint64) (size int)
TEXT ·putPvarintsBMI2(SB), NOSPLIT, $0-40
	MOVQ  w+0(FP), DI
	MOVQ  words_base+8(FP), SI
	MOVQ  words_len+16(FP), CX
	MOVQ  GROUPS, R8
	MOVQ  CONTINUED, R9
	TESTQ CX, CX
	JZ    done

	PCALIGN $64

word:
	MOVQ   -8(SI)(CX*8), AX
	LEAQ   (AX)(AX*1), BX
	XORQ   AX, BX
	ORQ    $1, BX
	BSRQ   BX, BX
	LEAL   73(BX)(BX*8), BX
	SHRL   $6, BX           // the Length, as septet.Count has it
	PDEPQ  R8, AX, DX
	ORQ    R9, DX
	BSWAPQ DX
	MOVQ   DX, 8(DI)
	SARQ   $56, AX
	ROLW   $8, AX
	ORL    $0x8080, AX
	MOVW   AX, 6(DI)        // the tenth and ninth groups from the end
	LEAQ   2(BX), DX
	SUBQ   DX, DI
	SHLL   $8, BX
	MOVW   BX, 16(DI)       // Tag 0, and the Length
	DECQ   CX
	JNZ    word

done:
	MOVQ w+0(FP), AX
	SUBQ DI, AX
	MOVQ AX, size+32(FP)
	RET

// func gatherPvarintsBMI2(words []uint64, b []byte, at int, fit plan.IntRange) (count, next int)
TEXT ·gatherPvarintsBMI2(SB), NOSPLIT, $0-88
	MOVQ words_base+0(FP), DI
	MOVQ b_base+24(FP), SI
	MOVQ b_len+32(FP), R12
	LEAQ -2(SI)(R12*1), R12 // the last place for a header
	ADDQ at+48(FP), SI
	MOVQ GROUPS, R8
	MOVQ CONTINUED, R9
	XORL CX, CX             // count

packet:
	CMPQ    CX, words_len+8(FP)
	JGE     done
	CMPQ    SI, R12
	JHI     done
	MOVBLZX 1(SI), BX           // the Length
	CMPB    (SI), $63
	JHI     done
	LEAQ    (SI)(BX*1), R10     // the next packet, less 2
	CMPQ    R10, R12
	JHI     done
	MOVQ    -6(R10), AX
	BSWAPQ  AX
	XORQ    R9, AX
	LEAL    -1(BX), DX
	CMPL    DX, $8
	JCC     long
	LEAL    (BX*8), DX
	BZHIQ   DX, AX, AX
	ANDNQ   AX, R8, R11         // wrong continuation bits
	JNZ     done
	PEXTQ   R8, AX, AX
	SUBL    DX, BX              // -7 times the Length: the unused bits, modulo 64

extend:
	SHLXQ BX, AX, AX
	SARXQ BX, AX, AX
	MOVQ  AX, DX
	SUBQ  fit_Low+56(FP), DX
	CMPQ  DX, fit_Span+64(FP)
	JHI   done
	MOVQ  AX, (DI)(CX*8)
	INCQ  CX
	LEAQ  2(R10), SI
	JMP   packet

long:
	JNE     done
	ANDNQ   AX, R8, R11
	JNZ     done
	MOVBLZX 2(SI), DX
	SUBL    $0x80, DX
	JCS     done
	PEXTQ   R8, AX, AX
	SHLQ    $56, DX
	ORQ     DX, AX
	MOVL    $1, BX
	JMP     extend

done:
	SUBQ b_base+24(FP), SI
	MOVQ CX, count+72(FP)
	MOVQ SI, next+80(FP)
	RET
