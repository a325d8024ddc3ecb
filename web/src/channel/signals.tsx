// A channel's raw signals and registers, as the last poll read them.
import { channelPath } from '../api/client';
import type { Signals } from '../api/types';
import { useGet } from '../ui/hooks';
import { Card, Facts, Loaded } from '../ui/parts';

const shown = (value: number | null) =>
  value === null || value < 10 ? value : `${value} (0x${value.toString(16).toUpperCase()})`;

const Values = ({ of }: { of: Signals['signals'] }) => (
  <Facts rows={Object.entries(of).map(([name, value]) => [name, shown(value)])} />
);

export function RawSignals({ id }: { id: string }) {
  const raw = useGet<Signals>(channelPath(id, '/signals'), { every: 1000 });
  return (
    <Loaded from={raw}>
      {({ core, signals, not_read_back, registers }) => (
        <div class="stack raw">
          <Card title={`Signals of ${core}`} id="signals">
            <Values of={signals} />
          </Card>
          {Object.keys(not_read_back).length > 0 && (
            <Card title="As written, and not read back" id="written">
              <Values of={not_read_back} />
            </Card>
          )}
          <Card title="Registers" id="registers">
            <Facts rows={Object.entries(registers).sort(([a], [b]) => Number(a) - Number(b))} />
          </Card>
        </div>
      )}
    </Loaded>
  );
}
