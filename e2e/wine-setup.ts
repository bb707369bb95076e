/** Compiles the Windows addon before the journeys, whose own time limits are too short for that. */
import { prepareWine } from '../native/test/wine';

export default async function setUp(): Promise<void> {
  await prepareWine();
}
