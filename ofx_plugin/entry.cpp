// The three functions that hosts look up, and the one through which every action comes.
#include <atomic>
#include <memory>
#include <mutex>
#include <new>
#include <string_view>
#include <tuple>

#include "controls/describe.hpp"
#include "generated.hpp"
#include "host/host.hpp"
#include "node.hpp"
#include "render/engine_pool.hpp"

namespace screenmatch::plugin {
namespace {

// MLT loads the plugin again for each frame, while other frames render, and unloads it once. So
// loading can be repeated at any time, and unloading takes nothing away that a node needs.
class Library {
  public:
    void set_host(const ofx::Host* host) { host_ = host; }

    ofx::Status act(std::string_view action, ofx::Effect* effect, ofx::PropertySet* in,
                    ofx::PropertySet* out) {
        if (action == ofx::kActionLoad) {
            load();
        } else if (action == ofx::kActionUnload || action == ofx::kActionPurgeCaches) {
            engines_.purge();
        } else if (action == ofx::kActionDescribe) {
            describe(suites_for(effect), effect);
        } else if (action == ofx::kImageEffectActionDescribeInContext) {
            describe_in_context(suites_for(effect), effect);
        } else if (action == ofx::kActionCreateInstance) {
            create(effect);
        } else if (action == ofx::kActionDestroyInstance) {
            destroy(effect);
        } else if (Node::takes(action)) {
            const Suites suites = suites_for(effect);
            Properties results(suites, out);
            return node_of(Properties::of(suites, effect)).act(action, {suites, in}, results);
        } else {
            return ofx::kStatReplyDefault;
        }
        return ofx::kStatOK;  // with the default reply to creation, Resolve shows no controls
    }

  private:
    void load() {
        const ofx::Host* host = host_;
        if (host == nullptr || host->fetchSuite == nullptr) {
            throw Failure(ofx::kStatErrMissingHostFeature, "there is no host.");
        }
        const Suites suites = fetch_suites(*host);
        const std::scoped_lock lock(mutex_);
        suites_ = suites;
    }

    Suites suites_for(const ofx::Effect* effect) {
        const std::scoped_lock lock(mutex_);
        if (suites_.effect == nullptr || effect == nullptr) {
            throw Failure(ofx::kStatErrBadHandle, "there is no effect.");
        }
        return suites_;
    }

    static Node& node_of(const Properties& effect) {
        void* node = effect.pointer(ofx::kPropInstanceData);
        if (node == nullptr) {
            throw Failure(ofx::kStatErrBadHandle, "the effect has not been created.");
        }
        return *static_cast<Node*>(node);
    }

    void create(ofx::Effect* effect) {
        const Suites suites = suites_for(effect);
        auto node = std::make_unique<Node>(suites, effect, engines_);
        expect(Properties::of(suites, effect).set_pointer(ofx::kPropInstanceData, node.get()),
               "to hold the node");
        std::ignore = node.release();
        ++nodes_;
    }

    void destroy(ofx::Effect* effect) {
        Properties properties = Properties::of(suites_for(effect), effect);
        const std::unique_ptr<Node> node(
            static_cast<Node*>(properties.pointer(ofx::kPropInstanceData)));
        properties.set_pointer(ofx::kPropInstanceData, nullptr);
        if (node && --nodes_ == 0) {
            engines_.purge();
        }
    }

    std::atomic<const ofx::Host*> host_{nullptr};
    std::atomic<int> nodes_{0};
    std::mutex mutex_;
    Suites suites_;
    EnginePool engines_;
};

Library library;

void set_host(ofx::Host* host) noexcept {
    library.set_host(host);
}

// No exception may cross into the host.
ofx::Status main_entry(const char* action, const void* handle, ofx::PropertySet* in,
                       ofx::PropertySet* out) noexcept {
    try {
        // NOLINTNEXTLINE(*-const-cast): the suites take the same handle without const
        auto* effect = static_cast<ofx::Effect*>(const_cast<void*>(handle));
        return library.act(action == nullptr ? "" : action, effect, in, out);
    } catch (const Failure& failure) {
        return failure.status();
    } catch (const std::bad_alloc&) {
        return ofx::kStatErrMemory;
    } catch (...) {
        return ofx::kStatFailed;
    }
}

// To a host, another major version is another effect, which old projects would not open with.
constexpr unsigned kMajorVersion = 1;

ofx::Plugin description{ofx::kImageEffectPluginApi,
                        ofx::kImageEffectPluginApiVersion,
                        kIdentifier,
                        kMajorVersion,
                        kVersionNumber,
                        set_host,
                        main_entry};

}  // namespace
}  // namespace screenmatch::plugin

#ifdef _WIN32
#define SCREENMATCH_EXPORT extern "C" __declspec(dllexport)
#else
#define SCREENMATCH_EXPORT extern "C" __attribute__((visibility("default")))
#endif

SCREENMATCH_EXPORT int OfxGetNumberOfPlugins() {
    return 1;
}

SCREENMATCH_EXPORT ofx::Plugin* OfxGetPlugin(int index) {
    return index == 0 ? &screenmatch::plugin::description : nullptr;
}

SCREENMATCH_EXPORT ofx::Status OfxSetHost(const ofx::Host* host) {
    screenmatch::plugin::library.set_host(host);
    return ofx::kStatOK;
}
