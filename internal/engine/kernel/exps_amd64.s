//go:build !purego

#include "textflag.h"

DATA exps<>+0(SB)/8, $708.0
DATA exps<>+8(SB)/8, $-708.0
DATA exps<>+16(SB)/8, $1.4426950408889634 // 1/ln 2.
DATA exps<>+24(SB)/8, $6755399441055744.0 // Adding it leaves the nearest integer in the low bits.
DATA exps<>+32(SB)/8, $0.6931471803691238 // ln 2, in two parts.
DATA exps<>+40(SB)/8, $1.9082149292705877e-10

// 1/13!, 1/12! and so on.
DATA exps<>+48(SB)/8, $1.6059043836821613e-10
DATA exps<>+56(SB)/8, $2.08767569878681e-09
DATA exps<>+64(SB)/8, $2.505210838544172e-08
DATA exps<>+72(SB)/8, $2.755731922398589e-07
DATA exps<>+80(SB)/8, $2.7557319223985893e-06
DATA exps<>+88(SB)/8, $2.48015873015873e-05
DATA exps<>+96(SB)/8, $0.0001984126984126984
DATA exps<>+104(SB)/8, $0.001388888888888889
DATA exps<>+112(SB)/8, $0.008333333333333333
DATA exps<>+120(SB)/8, $0.041666666666666664
DATA exps<>+128(SB)/8, $0.16666666666666666
DATA exps<>+136(SB)/8, $0.5
DATA exps<>+144(SB)/8, $1.0
GLOBL exps<>(SB), RODATA|NOPTR, $152

#define TERM(at) VBROADCASTSD exps<>+at(SB), Y4; VFMADD213PD Y4, Y0, Y3

// Write x = n·ln 2 + r with a whole n. Then eˣ is Taylor's series for eʳ, with n added to its exponent.
TEXT ·expsAVX2(SB), NOSPLIT, $0-24
	MOVQ         x_base+0(FP), DI
	MOVQ         x_len+8(FP), CX
	VBROADCASTSD exps<>+0(SB), Y8
	VBROADCASTSD exps<>+8(SB), Y9
	VBROADCASTSD exps<>+16(SB), Y10
	VBROADCASTSD exps<>+24(SB), Y11
	VBROADCASTSD exps<>+32(SB), Y12
	VBROADCASTSD exps<>+40(SB), Y13
	JMP          test

group:
	VMINPD       (DI), Y8, Y0 // In this order, both keep a NaN.
	VMAXPD       Y0, Y9, Y0
	VMOVAPD      Y11, Y1
	VFMADD231PD  Y10, Y0, Y1
	VSUBPD       Y11, Y1, Y2
	VFNMADD231PD Y12, Y2, Y0
	VFNMADD231PD Y13, Y2, Y0
	VBROADCASTSD exps<>+48(SB), Y3
	TERM(56); TERM(64); TERM(72); TERM(80); TERM(88); TERM(96)
	TERM(104); TERM(112); TERM(120); TERM(128); TERM(136); TERM(144)
	VFMADD213PD  Y4, Y0, Y3
	VPSLLQ       $52, Y1, Y1
	VPADDQ       Y4, Y1, Y1
	VMULPD       Y1, Y3, Y3
	VMOVUPD      Y3, (DI)
	ADDQ         $32, DI

test:
	SUBQ $4, CX
	JGE  group
	VZEROUPPER
	RET
