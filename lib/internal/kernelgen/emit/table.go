package emit

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// TableReader interpolates a table of float32 at another position in each lane, under AVX2.
// A row of the table is made of blocks: four values, then their changes to the next row.
// Reading a block for every lane and transposing is several times as fast as a gather per column.
type TableReader struct {
	unit     Unit
	rows     [8]reg.Register
	fraction Vec
}

// NewTableReader finds the rows for positions that lie within the table.
func (u Unit) NewTableReader(table reg.Register, position, rowBytes Vec) TableReader {
	const down = operand.U8(1)
	whole := u.fresh(1, func(_ int, dst operand.Op) { build.VROUNDPS(down, position[0], dst) })
	t := TableReader{unit: u, fraction: u.Sub(position, whole)}
	offsets, spill := u.Mul(whole, rowBytes)[0], build.AllocLocal(u.Bytes())
	build.VCVTTPS2DQ(offsets, offsets)
	build.VMOVDQU(offsets, spill)
	for lane := range t.rows {
		row := build.GP64()
		build.MOVL(spill.Offset(4*lane), row.As32())
		build.ADDQ(table, row)
		t.rows[lane] = row
	}
	return t
}

// Read returns four columns, from column index + first on. The index may be nil.
func (t TableReader) Read(index reg.Register, first int) Vec {
	u := t.unit
	pair := func(k, offset int) Vec { // Four values for lane k, and four for lane k+4.
		of := func(lane int) operand.Mem {
			return operand.Mem{Base: t.rows[lane], Index: index, Scale: 8, Disp: 8*first + offset}
		}
		return u.fresh(1, func(_ int, dst operand.Op) {
			build.VBROADCASTF128(of(k), dst)
			build.VINSERTF128(operand.U8(1), of(k+4), dst, dst)
		})
	}
	var values Vec
	for k := range 4 {
		everywhere := operand.U8(k * 0b01010101) // Picks element k for all four places of each half.
		fraction := u.fresh(1, func(_ int, dst operand.Op) { build.VPERMILPS(everywhere, t.fraction[0], dst) })
		values = append(values, pair(k, 0)...)
		u.AddProduct(values[k:], fraction, pair(k, 16))
	}
	even, odd := Vec{values[0], values[2]}, Vec{values[1], values[3]}
	low, high := u.binary(build.VUNPCKLPS, even, odd), u.binary(build.VUNPCKHPS, even, odd)
	upper, lower := Vec{low[0], high[0]}, Vec{low[1], high[1]}
	low, high = u.binary(build.VUNPCKLPD, upper, lower), u.binary(build.VUNPCKHPD, upper, lower)
	return Vec{low[0], high[0], low[1], high[1]}
}
