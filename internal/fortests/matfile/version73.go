package matfile

// The structures are those of "HDF5 File Format Specification", in their oldest versions, which have no checksums.

import "slices"

const (
	userBlockSize  = 512 // Holds MATLAB's header. Addresses count from its end.
	superblockSize = 96
	nowhere        = ^uint64(0) // The undefined address.
)

// The kinds of message in an object's header.
const (
	dataspaceMessage = 1
	linkInfoMessage  = 2
	datatypeMessage  = 3
	linkMessage      = 6
	layoutMessage    = 8
	groupInfoMessage = 10
	attributeMessage = 12
)

// Version73 returns an HDF5 file with a dataset for each variable, as MATLAB's -v7.3 writes.
func Version73(variables ...Variable) []byte {
	var body []byte // All that follows the superblock.
	place := func(b []byte) (address uint64) {
		address = superblockSize + uint64(len(body))
		body = append(body, b...)
		return address
	}
	root := [][]byte{
		message(linkInfoMessage, pack(uint16(0), nowhere, nowhere)),
		message(groupInfoMessage, pack(uint16(0))),
	}
	for _, v := range variables {
		values := pack(slices.Concat(v.Columns...))
		address := place(dataset(v, place(values), uint64(len(values))))
		root = append(root, message(linkMessage, pack([]byte{1, 0, byte(len(v.Name))}, []byte(v.Name), address)))
	}
	rootAddress := place(object(root...))

	file := make([]byte, userBlockSize)
	copy(file, header("MATLAB 7.3", 0x200))
	end := userBlockSize + superblockSize + uint64(len(body))
	return slices.Concat(file, superblock(rootAddress, end), body)
}

func superblock(root, end uint64) []byte {
	return pack(
		[]byte("\x89HDF\r\n\x1a\n"),
		[]byte{0, 0, 0, 0, 0, 8, 8, 0},   // Versions, then the bytes of an address and of a length.
		uint16(4), uint16(16), uint32(0), // Sizes of the trees' nodes, and flags.
		uint64(userBlockSize), nowhere, end, nowhere, // Base, free space, end of the file, driver.
		uint64(0), root, make([]byte, 24), // The root group's entry, with nothing cached.
	)
}

// dataset returns the header of a variable whose values lie at an address. MATLAB stores the shape reversed.
func dataset(v Variable, address, size uint64) []byte {
	const version, contiguous = 3, 1
	// Sign at bit 63; 8 bytes; 64 bits of precision; exponent at 52, of 11 bits; mantissa at 0, of 52; its bias.
	double := pack([]byte{0x11, 0x20, 63, 0}, uint32(8), uint16(0), uint16(64), []byte{52, 11, 0, 52}, uint32(1023))
	return object(
		message(dataspaceMessage, dataspace(uint64(len(v.Columns)), uint64(len(v.Columns[0])))),
		message(datatypeMessage, double),
		message(layoutMessage, pack([]byte{version, contiguous}, address, size)),
		message(attributeMessage, textAttribute("MATLAB_class", "double")),
	)
}

func dataspace(shape ...uint64) []byte { return pack(padded([]byte{1, byte(len(shape))}), shape) }

func textAttribute(name, text string) []byte {
	const stringClass = 0x13
	name += "\x00"
	datatype, scalar := pack(uint32(stringClass), uint32(len(text))), dataspace()
	sizes := []uint16{uint16(len(name)), uint16(len(datatype)), uint16(len(scalar))}
	return pack(uint16(1), sizes, padded([]byte(name)), datatype, scalar, []byte(text))
}

func message(kind uint16, data []byte) []byte {
	data = padded(data)
	return pack(kind, uint16(len(data)), uint32(0), data)
}

// object returns a header of version 1, with one reference to it.
func object(messages ...[]byte) []byte {
	all := slices.Concat(messages...)
	return pack(uint16(1), uint16(len(messages)), uint32(1), uint32(len(all)), uint32(0), all)
}
