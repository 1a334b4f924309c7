package emit

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"neurofit/lib/internal/numeric/simd"
)

// Less returns a mask of the lanes where a < b, which is false for NaN.
// A mask serves only Select and JumpIfAll.
func (u Unit) Less(a, b Vec) Vec {
	const lessThan = operand.U8(0x11)
	a = u.inRegisters(a)
	mask := make(Vec, max(len(a), len(b)))
	for i := range mask {
		mask[i] = u.maskRegister()
		pick(u, build.VCMPPS, build.VCMPPD)(lessThan, b.at(i), a.at(i), mask[i])
	}
	return mask
}

func (u Unit) maskRegister() reg.Register {
	if u.Level == simd.AVX512 {
		return build.K()
	}
	return build.YMM()
}

// Select returns yes in the lanes of mask and no in the others.
func (u Unit) Select(mask, yes, no Vec) Vec {
	no = u.inRegisters(no)
	return u.fresh(max(len(mask), len(yes), len(no)), func(i int, dst operand.Op) {
		if u.Level == simd.AVX512 {
			build.VXORPS(dst, dst, dst) // Or avo keeps dst live from the function's start.
			pick(u, build.VBLENDMPS, build.VBLENDMPD)(yes.at(i), no.at(i), mask.at(i), dst)
		} else {
			pick(u, build.VBLENDVPS, build.VBLENDVPD)(mask.at(i), yes.at(i), no.at(i), dst)
		}
	})
}

// JumpIfAll jumps to label if every lane of mask is set.
func (u Unit) JumpIfAll(mask Vec, label operand.LabelRef) {
	all, bits := mask[0], build.GP32()
	for _, next := range mask[1:] {
		both := u.maskRegister()
		if u.Level == simd.AVX512 {
			build.KANDW(next, all, both)
		} else {
			build.VANDPS(next, all, both)
		}
		all = both
	}
	if u.Level == simd.AVX512 {
		build.KMOVW(all, bits)
	} else {
		pick(u, build.VMOVMSKPS, build.VMOVMSKPD)(all, bits)
	}
	build.CMPL(bits, operand.U32(1<<u.Lanes()-1))
	build.JEQ(label)
}
