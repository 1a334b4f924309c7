// Compiles a StableHLO program for a card that need not be there: compile PLUGIN CARD.txtpb PROGRAM.mlir
#include <dlfcn.h>
#include <err.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "pjrt_c_api.h"

static const PJRT_Api *api;

// The arguments of a call, which begin with their own size.
#define ARGUMENTS(type, ...) ((type){.struct_size = type##_STRUCT_SIZE, __VA_ARGS__})

static void check(PJRT_Error *error) {
	if (error) {
		PJRT_Error_Message_Args said = ARGUMENTS(PJRT_Error_Message_Args, .error = error);
		api->PJRT_Error_Message(&said);
		errx(1, "%.*s", (int)said.message_size, said.message);
	}
}

static char *contents(const char *path, size_t *size) {
	struct stat status;
	int file = open(path, O_RDONLY);
	if (file < 0 || fstat(file, &status) < 0) err(1, "%s", path);
	*size = status.st_size;
	return mmap(NULL, *size, PROT_READ, MAP_PRIVATE, file, 0);
}

static PJRT_NamedValue option(const char *name, const char *text, size_t size) {
	return ARGUMENTS(PJRT_NamedValue, .name = name, .name_size = strlen(name), .type = PJRT_NamedValue_kString,
	                 .string_value = text, .value_size = size);
}

static PJRT_TopologyDescription *one_card(const char *path) {
	size_t size;
	const char *card = contents(path, &size);
	PJRT_NamedValue options[] = {option("target_config", card, size), option("topology", "1x1x1", 5)};
	PJRT_TopologyDescription_Create_Args made = ARGUMENTS(
		PJRT_TopologyDescription_Create_Args, .topology_name = "", .create_options = options, .num_options = 2);
	check(api->PJRT_TopologyDescription_Create(&made));
	return made.topology;
}

// XLA's CompileOptionsProto as go-xla sends it.
static const char options[] = {
	3 << 3 | 2, 15,                                // executable_build_options {
	1 << 3, -1, -1, -1, -1, -1, -1, -1, -1, -1, 1, //   device_ordinal: -1
	4 << 3, 1,                                     //   num_replicas: 1
	5 << 3, 1,                                     //   num_partitions: 1 }
	4 << 3, 1,                                     // compile_portable_executable: true
};

int main(int count, char **paths) {
	if (count != 4) errx(2, "usage: compile PLUGIN CARD.txtpb PROGRAM.mlir");
	void *plugin = dlopen(paths[1], RTLD_LAZY);
	if (!plugin) errx(1, "%s", dlerror());
	const PJRT_Api *(*get_api)(void) = dlsym(plugin, "GetPjrtApi");
	api = get_api();
	check(api->PJRT_Plugin_Initialize(&ARGUMENTS(PJRT_Plugin_Initialize_Args)));

	PJRT_Program program = ARGUMENTS(PJRT_Program, .format = "mlir", .format_size = 4);
	program.code = contents(paths[3], &program.code_size);
	check(api->PJRT_Compile(&ARGUMENTS(PJRT_Compile_Args, .topology = one_card(paths[2]), .program = &program,
	                                   .compile_options = options, .compile_options_size = sizeof options)));
	return 0;
}
