// The API's own description, to browse. Only what reads can be tried here.
import { useState } from 'preact/hooks';
import { download, request, withQuery } from '../api/client';
import { href, route } from '../state/route';
import { useGet } from '../ui/hooks';
import { ActionButton, Card, Form, Loaded, Table, fieldText } from '../ui/parts';
import {
  type Body,
  type Description,
  type Parameter,
  type Route,
  operationsOf,
  resolve,
} from './openapi';
import { Shape } from './schema';

const MAX_SHOWN = 20_000;

function Trial({ path, parameters }: { path: string; parameters: Parameter[] }) {
  const [answer, setAnswer] = useState('');
  const [whole, setWhole] = useState(false);
  const cut = !whole && answer.length > MAX_SHOWN;
  async function attempt(fields: FormData) {
    const query = parameters.filter((one) => one.in === 'query');
    const url = withQuery(
      path.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(fieldText(fields, name))),
      Object.fromEntries(query.map(({ name }) => [name, fieldText(fields, name)])),
    );
    const response = await request(url);
    const type = response.headers.get('Content-Type') ?? '';
    let text = type.startsWith('image/') ? `(${type})` : await response.text();
    if (type.includes('json')) text = JSON.stringify(JSON.parse(text), null, 2);
    setAnswer(`GET ${url}\n${response.status}\n\n${text}`);
    setWhole(false);
  }
  return (
    <>
      <Form submit="Try it" keep work={attempt}>
        {parameters
          .filter((one) => one.in !== 'header')
          .map(({ name, required }) => (
            <label class="field">
              {name} <input name={name} required={required} size={10} />
            </label>
          ))}
      </Form>
      {answer && <pre tabIndex={0}>{cut ? `${answer.slice(0, MAX_SHOWN)}\n…` : answer}</pre>}
      {cut && (
        <button type="button" onClick={() => setWhole(true)}>
          Show all of it
        </button>
      )}
    </>
  );
}

const Contents = ({ body }: { body: Body }) => (
  <>
    {Object.entries(body.content ?? {}).map(([type, { schema }]) => (
      <div>
        <code class="quiet">{type}</code> {schema && <Shape schema={schema} />}
      </div>
    ))}
  </>
);

function Operation({ api, operation }: { api: Description; operation: Route }) {
  const { method, path, requestBody, responses, 'x-role': role } = operation;
  const parameters = (operation.parameters ?? []).map((one) => resolve(api, one));
  const endless = responses[200]?.content?.['text/event-stream'];
  return (
    <Card
      title={`${method} ${path}`}
      id="topic"
      tools={<span class="chip">{role ? `Role: ${role}` : 'Open'}</span>}
    >
      <p>
        {operation.summary}. {operation.description}
      </p>
      {parameters.length > 0 && (
        <Table
          label="Parameters"
          head={['Parameter', 'In', 'Is', 'Meaning']}
          rows={parameters.map((one) => [
            <code>{one.name}</code>,
            one.in,
            <Shape schema={one.schema} />,
            one.description,
          ])}
        />
      )}
      {requestBody && (
        <>
          <h3>Body</h3>
          <Contents body={resolve(api, requestBody)} />
        </>
      )}
      {Object.entries(responses).map(([status, response]) => (
        <>
          <h3>
            {status === 'default' ? 'Otherwise' : status}: {resolve(api, response).description}
          </h3>
          <Contents body={resolve(api, response)} />
        </>
      ))}
      {method === 'GET' && !endless && <Trial path={path} parameters={parameters} />}
    </Card>
  );
}

function Browser({ api }: { api: Description }) {
  const { query } = route.value;
  const operations = operationsOf(api);
  const schema = Object.entries(api.components.schemas).find(([name]) => name === query.schema);
  const chosen =
    !schema && (operations.find((one) => one.operationId === query.route) ?? operations[0]);
  return (
    <div class="columns reference">
      {schema && (
        <Card title={schema[0]} id="topic">
          <div>
            <Shape schema={schema[1]} />
          </div>
        </Card>
      )}
      {chosen && <Operation key={chosen.operationId} api={api} operation={chosen} />}
      <nav
        class="card index"
        aria-label="Routes and objects"
        onClick={() => document.querySelector('main')?.scrollTo(0, 0)}
      >
        <h2>Routes</h2>
        {operations.map((one) => (
          <a
            href={href(['api'], { route: one.operationId })}
            aria-current={one === chosen ? 'page' : undefined}
          >
            <b>{one.method}</b> {one.path.replace('/api/v1/', '')}
          </a>
        ))}
        <h2>Objects</h2>
        {Object.keys(api.components.schemas)
          .sort()
          .map((name) => (
            <a
              href={href(['api'], { schema: name })}
              aria-current={name === schema?.[0] ? 'page' : undefined}
            >
              {name}
            </a>
          ))}
      </nav>
    </div>
  );
}

export function Reference() {
  const api = useGet<Description>('openapi.json');
  return (
    <div class="page narrow">
      <div class="tools">
        <h1>API</h1>
        <span class="quiet">{api.data?.info.description}</span>
        <ActionButton work={() => download('openapi.json', 'openapi.json')}>
          Download openapi.json
        </ActionButton>
      </div>
      <Loaded from={api}>{(data) => <Browser api={data} />}</Loaded>
    </div>
  );
}
