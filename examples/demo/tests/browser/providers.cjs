// Asks the real data providers. Its arguments are the API's origin and a JSON list of [provider, method, parameters].
const [origin, questions] = process.argv.slice(2);
const api = `${origin}/api/react-admin`;
const providers = {
  simple: require('ra-data-simple-rest')(api),
  json: require('ra-data-json-server')(api),
  refine: require('@refinedev/simple-rest').default(api),
};

const ask = ([name, method, parameters]) =>
  name === 'refine'
    ? providers.refine[method]({ resource: 'airports', ...parameters })
    : providers[name][method]('airports', parameters);

const answers = JSON.parse(questions).map((question) =>
  ask(question).then(
    ({ data, total }) => ({ ids: data.map((row) => row.id), total }),
    (error) => ({ error: error.message }),
  ),
);
Promise.all(answers).then((all) => console.log(JSON.stringify(all)));
