// A running `sdimon serve`, and a client for its API. Every response is held to openapi.json.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { assertLike } from './like.mjs';
import { checkResponse } from './openapi.mjs';
import { EventStream } from './stream.mjs';
import { eventually } from './wait.mjs';

export class Daemon {
  /** Sent with each request that names none of its own. */
  token = null;
  #streams = [];
  #agent = new http.Agent({ keepAlive: true });
  #ended = false;

  constructor(program, url) {
    this.program = program;
    this.url = url;
  }

  async #send(method, path, { token = this.token, headers, body }) {
    const request = http.request(this.url, {
      method,
      path,
      agent: this.#agent,
      headers: { ...(token && { Authorization: `Bearer ${token}` }), ...headers },
    });
    request.on('error', () => {}); // once() reports any that comes before the response
    request.end(typeof body === 'object' ? JSON.stringify(body) : body);
    return (await once(request, 'response'))[0];
  }

  /** Returns {status, headers, body}, whatever the status. */
  async request(method, path, options = {}) {
    const response = await this.#send(method, path, options);
    const { statusCode: status, headers } = response;
    const raw = await text(response);
    const answer = {
      status,
      headers: { ...headers },
      body: /json/.test(headers['content-type']) ? JSON.parse(raw) : raw,
    };
    checkResponse(method, path, answer);
    return answer;
  }

  /** The body of a GET that must succeed. */
  async get(path, options) {
    const { status, body } = await this.request('GET', path, options);
    if (status !== 200) throw new Error(`GET ${path} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  post(path, body, options) {
    return this.request('POST', path, { ...options, body });
  }

  /** Waits until the channel is like `pattern`, and returns it. */
  channel(id, pattern = {}) {
    return eventually(async () => assertLike(await this.get(`/api/v1/channels/${id}`), pattern));
  }

  history(id, query = '') {
    return this.get(`/api/v1/channels/${id}/history?${query}`);
  }

  /** Stored events, oldest first. */
  async events(query = '') {
    return (await this.get(`/api/v1/events?limit=10000&${query}`)).events.reverse();
  }

  /** A message counts as delivered once its answer is read, which is after it arrives. */
  async notifiers() {
    return (await this.get('/api/v1/notifiers')).notifiers;
  }

  async stream(query = '', options = {}) {
    const response = await this.#send('GET', `/api/v1/stream?${query}`, options);
    assert.equal(response.statusCode, 200);
    checkResponse('GET', '/api/v1/stream', { status: 200, headers: response.headers, body: '' });
    const stream = new EventStream(response);
    this.#streams.push(stream);
    return stream;
  }

  /** Sends a command, and returns it once it has finished. */
  async command(id, body, options) {
    const posted = await this.post(`/api/v1/channels/${id}/commands`, body, options);
    assert.equal(posted.status, 202, posted.body.detail);
    return eventually(async () => {
      const command = await this.get(posted.headers.location, options);
      assert.ok(command.finished_at, `the command is still ${command.status}`);
      return command;
    });
  }

  async inject(id, fault) {
    const { status, body } = await this.post(`/api/v1/channels/${id}/faults`, fault);
    assert.equal(status, 202, body.detail);
  }

  /** The value of one series, given with its labels, or undefined. */
  async metric(series) {
    const lines = (await this.get('/metrics')).split('\n');
    const line = lines.find((candidate) => candidate.startsWith(`${series} `));
    return line && Number(line.slice(series.length));
  }

  /** Waits for `count` more polls of a device, so that a test can show that nothing happened. */
  async polls(device, count) {
    const series = `sdimon_device_polls_total{device="${device}"}`;
    const goal = (await this.metric(series)) + count;
    await eventually(async () => assert.ok((await this.metric(series)) >= goal, 'too few polls'));
  }

  /** Sends SIGHUP, and returns the log's line on the outcome. */
  reload() {
    const from = this.program.stderr.length;
    this.program.child.kill('SIGHUP');
    const outcome = /the configuration is (reloaded|refused).*(?=\n)/;
    return eventually(() => {
      assert.match(this.program.stderr.slice(from), outcome);
      return this.program.stderr.slice(from).match(outcome)[0];
    });
  }

  async #end(signal, expected) {
    if (this.#ended) return;
    this.#ended = true;
    const { status, stderr } = await this.program.finish(signal);
    await Promise.all(this.#streams.map((stream) => stream.closed));
    this.#agent.destroy();
    assert.equal(status, expected, `the daemon ended with ${status}:\n${stderr}`);
    for (const stream of this.#streams) stream.assertWellFormed();
  }

  stop(signal = 'SIGTERM') {
    return this.#end(signal, 0);
  }

  /** For a daemon that cannot write all of its history. */
  stopFailing() {
    return this.#end('SIGTERM', 1);
  }

  crash() {
    return this.#end('SIGKILL', 'SIGKILL');
  }
}
