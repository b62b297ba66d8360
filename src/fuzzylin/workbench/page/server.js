// Requests to the server. Every address starts with the token, as that of this module does.

const ROOT = new URL("..", import.meta.url);
const GONE = "The workbench does not answer. Start 'fuzzylin serve' again; your input is still on this page.";

// The latest request of each kind, and the requests that are still running with their progress.
const latest = new Map();
const running = new Map();
let onActivity = () => {};

export function watchActivity(listener) {
  onActivity = listener;
}

export function fetched(path, options) {
  return fetch(new URL(path, ROOT), options);
}

// The messages of a reply, which has one on each line.
async function* messagesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = piece.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

async function post(path, body, ticket) {
  try {
    const response = await fetched(path, { method: "POST", body });
    if (!response.ok) return { error: await response.text() };
    if (response.status === 204) return {};
    for await (const message of messagesOf(response)) {
      if (!message.progress) return message;
      running.set(ticket, message.progress);
      onActivity(running);
    }
    return { error: GONE };
  } catch {
    return { error: GONE };
  }
}

// The reply to a job, after the upload of its file if it has one. It is null if a newer request of the same
// kind has been made since, so that a late answer never replaces a newer one.
export async function run(job, values, file) {
  const ticket = Symbol(job);
  // The time lets the server tell which of two requests is the newer, if they arrive out of order.
  const body = JSON.stringify({ ...values, sent: Date.now() });
  latest.set(job, ticket);
  onActivity(running.set(ticket, null));
  let reply = file ? await post(`uploads/${job}?name=${encodeURIComponent(file.name)}`, file, ticket) : {};
  if (!reply.error) reply = await post(`jobs/${job}`, body, ticket);
  running.delete(ticket);
  onActivity(running);
  return latest.get(job) === ticket ? reply : null;
}

// Ignore the replies that are still to come for these jobs.
export function forget(...jobs) {
  for (const job of jobs) latest.delete(job);
}

export function stop() {
  return post("stop");
}
