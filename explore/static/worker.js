// Runs neurofit's library, compiled to WebAssembly, apart from the page. explore/wasm/main.go has the messages.
importScripts("wasm_exec.js");

async function start() {
  // The program is shipped compressed, since many hosts would not compress it themselves.
  const response = await fetch("explore.wasm.gzip");
  if (!response.ok) throw new Error(`explore.wasm.gzip gave the status ${response.status}`);
  const program = await new Response(response.body.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  const go = new Go();
  const { instance } = await WebAssembly.instantiate(program, go.importObject);
  go.run(instance).then(() => reportError(new Error("the program has stopped")));
}

const started = start();
onmessage = ({ data }) => started.then(() => request(data)).catch(reportError);
